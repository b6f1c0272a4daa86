import { INDEX_METHODS } from '../../catalog/index-methods.js';
import type { ColumnTuning } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodesAs, type DefElem, type Node } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { undefinedObject } from '../notices.js';
import { optionFlag, optionText } from '../option-values.js';

type Rule =
  | 'boolean'
  | { readonly kind: 'integer' | 'floating point'; readonly min: number; readonly max: number }
  | readonly string[];
type Rules = Readonly<Record<string, Rule>>;

const INT_MAX = 2 ** 31 - 1;
const integer = (min: number, max = INT_MAX): Rule => ({ kind: 'integer', min, max });
const real = (min: number, max: number): Rule => ({ kind: 'floating point', min, max });

const FILLFACTOR = integer(10, 100);

const VACUUM_OPTIONS: Rules = {
  autovacuum_enabled: 'boolean',
  autovacuum_vacuum_threshold: integer(0),
  autovacuum_vacuum_max_threshold: integer(-1),
  autovacuum_vacuum_insert_threshold: integer(-1),
  autovacuum_vacuum_scale_factor: real(0, 100),
  autovacuum_vacuum_insert_scale_factor: real(0, 100),
  autovacuum_vacuum_cost_delay: real(0, 100),
  autovacuum_vacuum_cost_limit: integer(1, 10_000),
  autovacuum_freeze_min_age: integer(0, 1e9),
  autovacuum_freeze_max_age: integer(100_000, 2e9),
  autovacuum_freeze_table_age: integer(0, 2e9),
  autovacuum_multixact_freeze_min_age: integer(0, 1e9),
  autovacuum_multixact_freeze_max_age: integer(10_000, 2e9),
  autovacuum_multixact_freeze_table_age: integer(0, 2e9),
  log_autovacuum_min_duration: integer(-1),
  vacuum_index_cleanup: ['on', 'off', 'auto'],
  vacuum_truncate: 'boolean',
  vacuum_max_eager_freeze_failure_rate: real(0, 1),
};

/**
 * The known options for each target: a kind of relation, a column, an index method or a kind of
 * operator class.
 */
const OPTIONS: Readonly<Record<string, Rules>> = {
  table: {
    ...VACUUM_OPTIONS,
    fillfactor: FILLFACTOR,
    toast_tuple_target: integer(128, 8160),
    parallel_workers: integer(0, 1024),
    autovacuum_analyze_threshold: integer(0),
    autovacuum_analyze_scale_factor: real(0, 100),
    user_catalog_table: 'boolean',
  },
  toast: VACUUM_OPTIONS,
  view: {
    check_option: ['local', 'cascaded'],
    security_barrier: 'boolean',
    security_invoker: 'boolean',
  },
  column: {
    n_distinct: real(-1, Number.MAX_VALUE),
    n_distinct_inherited: real(-1, Number.MAX_VALUE),
  },
  btree: {
    fillfactor: FILLFACTOR,
    deduplicate_items: 'boolean',
    vacuum_cleanup_index_scale_factor: real(0, 1e10),
  },
  hash: { fillfactor: FILLFACTOR },
  gist: { fillfactor: FILLFACTOR, buffering: ['on', 'off', 'auto'] },
  spgist: { fillfactor: FILLFACTOR },
  gin: { fastupdate: 'boolean', gin_pending_list_limit: integer(64) },
  brin: { pages_per_range: integer(1, 131_072), autosummarize: 'boolean' },
  signature: { siglen: integer(1, 2024) },
  minmax_multi: { values_per_range: integer(8, 256) },
  bloom: { n_distinct_per_range: real(-1, INT_MAX), false_positive_rate: real(0.0001, 0.25) },
};

function invalid(message: string, detail?: string): SqlError {
  return sqlError('invalid_parameter_value', message, { detail });
}

/**
 * Applies WITH (...) or SET (...) to the `old` options. Those for TOAST are checked but not kept.
 */
export function setOptions(
  target: string,
  nodes: readonly Node[] | undefined,
  old: readonly string[] = [],
): string[] | undefined {
  const given = nodesAs(nodes, 'DefElem').filter((option) => !isWithoutOids(option));
  for (const { defnamespace: space } of given) {
    if (
      space !== undefined &&
      (space !== 'toast' || !['table', 'partitioned table'].includes(target))
    )
      throw invalid(`unrecognized parameter namespace "${space}"`);
  }
  const own = given.filter(({ defnamespace }) => defnamespace === undefined);
  if (target === 'partitioned table' && own.length > 0) {
    throw sqlError(
      'wrong_object_type',
      'cannot specify storage parameters for a partitioned table',
      {
        hint: 'Specify storage parameters for its leaf partitions instead.',
      },
    );
  }
  const seen = new Set<string>();
  const added = given.flatMap((option) => {
    const name = option.defname;
    const value = option.arg ? optionText(option) : 'true';
    const space = option.defnamespace;
    const rules = OPTIONS[space ?? target];
    if (!Object.hasOwn(rules, name)) throw invalid(`unrecognized parameter "${name}"`);
    if (seen.has(`${space}.${name}`)) throw invalid(`parameter "${name}" specified more than once`);
    seen.add(`${space}.${name}`);
    checkValue(name, value, rules[name]);
    return space === undefined ? [`${name}=${value}`] : [];
  });
  const options = [...withoutNames(old, own), ...added];
  return options.length > 0 ? options : undefined;
}

export function resetOptions(
  nodes: readonly Node[] | undefined,
  old: readonly string[] = [],
): string[] | undefined {
  const given = nodesAs(nodes, 'DefElem');
  if (given.some(({ arg }) => arg))
    throw sqlError('syntax_error', 'RESET must not include values for parameters');
  const options = withoutNames(
    old,
    given.filter(({ defnamespace }) => defnamespace === undefined),
  );
  return options.length > 0 ? options : undefined;
}

export function optionValue(
  options: readonly string[] | undefined,
  name: string,
): string | undefined {
  return options?.find((option) => option.startsWith(`${name}=`))?.slice(name.length + 1);
}

/**
 * Reads a Boolean option, of which any unambiguous prefix will do. `undefined` if it is not one.
 */
export function truthOf(text: string): boolean | undefined {
  const word = text.toLowerCase();
  if (word === '' || word === 'o') return undefined;
  if (['true', 'yes', 'on', '1'].some((each) => each.startsWith(word))) return true;
  return ['false', 'no', 'off', '0'].some((each) => each.startsWith(word)) ? false : undefined;
}

function withoutNames(options: readonly string[], removed: readonly DefElem[]): string[] {
  return options.filter(
    (option) => !removed.some(({ defname }) => option.startsWith(`${defname}=`)),
  );
}

function isWithoutOids(option: DefElem): boolean {
  if (option.defname !== 'oids' || option.defnamespace !== undefined) return false;
  if (optionFlag(option))
    throw sqlError('feature_not_supported', 'tables declared WITH OIDS are not supported');
  return true;
}

function checkValue(name: string, value: string, rule: Rule): void {
  if (rule === 'boolean') {
    if (truthOf(value) === undefined)
      throw invalid(`invalid value for boolean option "${name}": ${value}`);
  } else if ('kind' in rule) {
    const number = value.trim() === '' ? NaN : Number(value);
    if (Number.isNaN(number))
      throw invalid(`invalid value for ${rule.kind} option "${name}": ${value}`);
    const [rounded, digits] = rule.kind === 'integer' ? [Math.round(number), 0] : [number, 6];
    if (rounded >= rule.min && rounded <= rule.max) return;
    const max = rule.max < 1e21 ? rule.max.toFixed(digits) : `${BigInt(rule.max)}.000000`;
    throw invalid(
      `value ${value} out of bounds for option "${name}"`,
      `Valid values are between "${rule.min.toFixed(digits)}" and "${max}".`,
    );
  } else if (
    !rule.includes(value.toLowerCase()) &&
    !(name === 'vacuum_index_cleanup' && truthOf(value) !== undefined)
  ) {
    const quoted = rule.map((choice) => `"${choice}"`);
    const choices = `${quoted.slice(0, -1).join(', ')}${rule.length > 2 ? ',' : ''} and ${quoted.at(-1)}`;
    throw invalid(
      `invalid value for enum option "${name}": ${value}`,
      `Valid values are ${choices}.`,
    );
  }
}

export function checkTablespace(name: string | undefined): void {
  if (name === 'pg_global')
    throw invalid('only shared relations can be placed in pg_global tablespace');
  if (name !== undefined && name !== 'pg_default') undefinedObject(`tablespace "${name}"`);
}

export function checkTableMethod(name: string | undefined): void {
  if (name === undefined || name === 'heap') return;
  if (!INDEX_METHODS.has(name)) undefinedObject(`access method "${name}"`);
  throw sqlError(
    'object_not_in_prerequisite_state',
    `access method "${name}" is not of type TABLE`,
  );
}

export function columnStorage(
  cx: ExecutionContext,
  type: Oid,
  storage: string | undefined,
): ColumnTuning['storageMode'] {
  const mode = storage?.toLowerCase();
  if (mode === undefined || mode === 'default') return undefined;
  if (mode === 'plain') return mode;
  if (mode !== 'external' && mode !== 'extended' && mode !== 'main')
    throw invalid(`invalid storage type "${storage}"`);
  if (cx.type(type).length !== -1) {
    throw sqlError(
      'feature_not_supported',
      `column data type ${cx.typeName(type)} can only have storage PLAIN`,
    );
  }
  return mode;
}

export function columnCompression(
  cx: ExecutionContext,
  type: Oid,
  method: string | undefined,
): ColumnTuning['compression'] {
  if (method === undefined || method === 'default') return undefined;
  if (cx.type(type).length !== -1) {
    throw sqlError(
      'feature_not_supported',
      `column data type ${cx.typeName(type)} does not support compression`,
    );
  }
  if (method !== 'pglz' && method !== 'lz4')
    throw invalid(`invalid compression method "${method}"`);
  return method;
}

import { sqlError, unsupported } from '../../errors/sql-error.js';
import { locationOf, nodesAs } from '../../syntax/nodes.js';
import type { DefElem, NodeOf } from '../../syntax/parse-tree.js';
import type { ColumnType } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { optionFlag, optionText } from '../option-values.js';

const FORMATS = ['text', 'json', 'yaml', 'xml'] as const;
const SERIALIZATIONS = ['none', 'off', 'text', 'binary'] as const;
const FLAGS = [
  'analyze',
  'verbose',
  'costs',
  'settings',
  'generic_plan',
  'buffers',
  'wal',
  'timing',
  'summary',
  'memory',
] as const;

type Flag = (typeof FLAGS)[number];

export interface ExplainOptions extends Readonly<Record<Flag, boolean>> {
  readonly format: Exclude<(typeof FORMATS)[number], 'xml'>;
}

export function explainOptions({ options }: NodeOf<'ExplainStmt'>): ExplainOptions {
  const given = new Map<string, boolean>();
  let format: (typeof FORMATS)[number] = 'text';
  for (const option of nodesAs(options, 'DefElem')) {
    const { defname, arg } = option;
    if (defname === 'format') format = oneOf(option, FORMATS);
    else if (defname === 'serialize')
      given.set(defname, !arg || ['text', 'binary'].includes(oneOf(option, SERIALIZATIONS)));
    else if (FLAGS.some((flag) => flag === defname)) given.set(defname, optionFlag(option));
    else {
      throw sqlError('syntax_error', `unrecognized EXPLAIN option "${defname}"`, {
        location: locationOf(option),
      });
    }
  }
  const analyze = given.get('analyze') ?? false;
  requireAgreement(given, analyze);
  const lacking = ['serialize', 'memory'].find((option) => given.get(option));
  if (lacking) throw unsupported(`EXPLAIN (${lacking.toUpperCase()})`);
  if (format === 'xml') throw unsupported('EXPLAIN (FORMAT XML)');
  const defaults = { costs: true, timing: analyze, summary: analyze, buffers: analyze };
  const flags = FLAGS.map((flag) => [flag, false]);
  return { ...Object.fromEntries(flags), ...defaults, ...Object.fromEntries(given), format };
}

function oneOf<T extends string>(option: DefElem, values: readonly T[]): T {
  const text = optionText(option);
  const value = values.find((each) => each === text);
  if (value) return value;
  const message = `unrecognized value for EXPLAIN option "${option.defname}": "${text}"`;
  throw sqlError('invalid_parameter_value', message, { location: locationOf(option) });
}

function requireAgreement(given: ReadonlyMap<string, boolean>, analyze: boolean): void {
  const needy = analyze
    ? undefined
    : ['wal', 'timing', 'serialize'].find((each) => given.get(each));
  if (needy)
    throw sqlError(
      'invalid_parameter_value',
      `EXPLAIN option ${needy.toUpperCase()} requires ANALYZE`,
    );
  if (analyze && given.get('generic_plan')) {
    throw sqlError(
      'invalid_parameter_value',
      'EXPLAIN options ANALYZE and GENERIC_PLAN cannot be used together',
    );
  }
}

export function explainColumns({ format }: ExplainOptions): ColumnType[] {
  return [
    { name: 'QUERY PLAN', type: format === 'json' ? TYPE.json : TYPE.text, typmod: NO_TYPMOD },
  ];
}

import { resolveCollation, resolveTypeName } from '../../analyze/type-name.js';
import { columnIndex, type Column, type Table } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  locationOf,
  nodesAs,
  stringOf,
  stringsOf,
  type ColumnDef,
  type Constraint as ConstraintNode,
  type ConstrType,
  type Node,
} from '../../syntax/nodes.js';
import { constantOf } from '../../tree/build.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { SequenceRequest } from '../sequences/column-sequences.js';
import { columnCompression, columnStorage } from './storage-options.js';
import {
  analyzeDefault,
  setDefault,
  setGenerationExpression,
  withoutPositions,
} from './stored-expressions.js';

/** A column as written, with its clauses checked against each other. */
export interface ColumnPlan {
  readonly column: Column;
  readonly default?: Node;
  readonly generated?: { readonly node: Node; readonly stored: boolean };
  readonly sequence?: SequenceRequest;
  /** Rewritten as table constraints. */
  readonly constraints: readonly ConstraintNode[];
}

/**
 * Where a column is being defined. A typed table or a partition only adds clauses to columns it
 * already has.
 */
export interface ColumnSite {
  readonly table: string;
  readonly partitioned: boolean;
  readonly inheritedBy?: 'typed tables' | 'partitions';
}

const SERIAL_TYPES: ReadonlyMap<string, Oid> = new Map([
  ['smallserial', TYPE.int2],
  ['serial2', TYPE.int2],
  ['serial', TYPE.int4],
  ['serial4', TYPE.int4],
  ['bigserial', TYPE.int8],
  ['serial8', TYPE.int8],
]);

export function requireCollatable(cx: ExecutionContext, type: Oid, location?: number): void {
  if (cx.type(type).collation === undefined) {
    throw sqlError(
      'datatype_mismatch',
      `collations are not supported by type ${cx.typeName(type)}`,
      { location },
    );
  }
}

/** A column's name, type and collation. */
export function declaredColumn(
  cx: ExecutionContext,
  definition: ColumnDef,
  withPositions = true,
): Column {
  if (!withPositions) return withoutPositions(() => declaredColumn(cx, definition));
  const { colname, typeName, collClause } = definition;
  const { type, typmod } = resolveTypeName(cx, typeName!);
  let collation: Oid | undefined;
  if (collClause) {
    collation = resolveCollation(cx, stringsOf(collClause.collname), locationOf(collClause));
    requireCollatable(cx, type, locationOf(collClause));
  }
  if (typeName!.setof)
    throw sqlError('invalid_table_definition', `column "${colname}" cannot be declared SETOF`);

  return {
    name: colname!,
    type,
    typmod,
    collation: collation === cx.type(type).collation ? undefined : collation,
    dimensions: typeName!.arrayBounds?.length,
    storageMode: columnStorage(cx, type, definition.storage_name),
    compression: columnCompression(cx, type, definition.compression),
  };
}

function serialType(cx: ExecutionContext, { typeName }: ColumnDef): Oid | undefined {
  const type =
    typeName?.names?.length === 1 && !typeName.pct_type
      ? SERIAL_TYPES.get(stringOf(typeName.names[0]))
      : undefined;
  if (type === undefined) return undefined;
  const location = locationOf(typeName);
  if (typeName!.arrayBounds)
    throw sqlError('feature_not_supported', 'array of serial is not implemented', { location });
  if (typeName!.typmods)
    throw sqlError('syntax_error', `type modifier is not allowed for type "${cx.typeName(type)}"`, {
      location,
    });
  return type;
}

export function planColumn(
  cx: ExecutionContext,
  definition: ColumnDef,
  site: ColumnSite,
): ColumnPlan {
  const name = definition.colname!;
  const serial = serialType(cx, definition);
  const typeName =
    serial === undefined
      ? definition.typeName
      : {
          ...definition.typeName,
          names: ['pg_catalog', cx.type(serial).name].map((sval) => ({ String: { sval } })),
        };
  const column = typeName
    ? declaredColumn(cx, { ...definition, typeName })
    : { name, type: TYPE.unknown, typmod: NO_TYPMOD };
  const clauses = withAttributesApplied(nodesAs(definition.constraints, 'Constraint'));
  // A serial column has a default, written after all else.
  checkClauses(
    serial === undefined ? clauses : [...clauses, { contype: 'CONSTR_DEFAULT', location: -1 }],
    name,
    site,
    serial !== undefined,
  );
  const clause = (type: ConstrType): ConstraintNode | undefined =>
    clauses.find(({ contype }) => contype === type);
  const [identity, generated] = [clause('CONSTR_IDENTITY'), clause('CONSTR_GENERATED')];
  const keys = [{ String: { sval: name } }];
  const constraints = clauses.flatMap((each): ConstraintNode[] => {
    if (each.contype === 'CONSTR_CHECK') return [each];
    if (each.contype === 'CONSTR_FOREIGN') return [{ ...each, fk_attrs: keys }];
    return ['CONSTR_NOTNULL', 'CONSTR_PRIMARY', 'CONSTR_UNIQUE'].includes(each.contype!)
      ? [{ ...each, keys }]
      : [];
  });
  if (!clause('CONSTR_NOTNULL') && (serial !== undefined || identity || clause('CONSTR_PRIMARY')))
    constraints.push(notNullNode(name));
  return {
    column,
    default: clause('CONSTR_DEFAULT')?.raw_expr,
    generated: generated && { node: generated.raw_expr!, stored: generated.generated_kind === 's' },
    sequence: identity ? identityRequest(identity) : serial === undefined ? undefined : {},
    constraints,
  };
}

export function identityRequest({
  generated_when: when,
  options,
}: ConstraintNode): SequenceRequest {
  return { identity: { always: when === 'a' }, options };
}

export function notNullNode(column: string): ConstraintNode {
  return { contype: 'CONSTR_NOTNULL', keys: [{ String: { sval: column } }], location: -1 };
}

/** The ways to give a column its value, of which it may have one. */
const VALUE_CLAUSES: Partial<
  Record<ConstrType, { readonly single: string; readonly several: string }>
> = {
  CONSTR_DEFAULT: { single: 'default', several: 'default values specified' },
  CONSTR_IDENTITY: { single: 'identity', several: 'identity specifications' },
  CONSTR_GENERATED: { single: 'generation expression', several: 'generation clauses specified' },
};

function checkClauses(
  clauses: readonly ConstraintNode[],
  column: string,
  site: ColumnSite,
  isSerial: boolean,
): void {
  const subject = `for column "${column}" of table "${site.table}"`;
  const seen = new Map<ConstrType, ConstraintNode>();
  const impliesNotNull =
    isSerial ||
    clauses.some(({ contype }) => contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_IDENTITY');
  for (const clause of clauses) {
    const type = clause.contype!;
    const fail = (message: string): never => {
      throw sqlError('syntax_error', `${message} ${subject}`, { location: locationOf(clause) });
    };
    if (
      site.inheritedBy &&
      (type === 'CONSTR_IDENTITY' ||
        (type === 'CONSTR_GENERATED' && site.inheritedBy === 'typed tables'))
    ) {
      throw sqlError(
        'feature_not_supported',
        `${type === 'CONSTR_IDENTITY' ? 'identity' : 'generated'} columns are not supported on ${site.inheritedBy}`,
      );
    }
    const earlier = seen.get(type);
    if (earlier && VALUE_CLAUSES[type]) fail(`multiple ${VALUE_CLAUSES[type].several}`);
    seen.set(type, clause);
    const requiresValue =
      isSerial ||
      seen.has('CONSTR_NOTNULL') ||
      seen.has('CONSTR_IDENTITY') ||
      seen.has('CONSTR_PRIMARY');
    if (seen.has('CONSTR_NULL') && requiresValue) fail('conflicting NULL/NOT NULL declarations');
    if (type === 'CONSTR_NOTNULL') {
      if (clause.is_no_inherit && site.partitioned) throw noInheritOnPartitioned();
      if (earlier?.conname && clause.conname && earlier.conname !== clause.conname) {
        throw sqlError(
          'internal_error',
          `conflicting not-null constraint names "${earlier.conname}" and "${clause.conname}"`,
        );
      }
      if (
        (clause.is_no_inherit && impliesNotNull) ||
        (earlier && earlier.is_no_inherit !== clause.is_no_inherit)
      ) {
        throw sqlError(
          'syntax_error',
          `conflicting NO INHERIT declarations for not-null constraints on column "${column}"`,
        );
      }
    }
    if (!VALUE_CLAUSES[type]) continue;
    const sources = Object.entries(VALUE_CLAUSES).filter(([each]) => seen.has(each as ConstrType));
    if (sources.length > 1)
      fail(`both ${sources.map(([, { single }]) => single).join(' and ')} specified`);
  }
}

export function noInheritOnPartitioned(): SqlError {
  return sqlError(
    'feature_not_supported',
    'not-null constraints on partitioned tables cannot be NO INHERIT',
  );
}

interface Attribute {
  readonly words: string;
  /** What it is called together with its opposite. */
  readonly pair: string;
  readonly sets: Partial<ConstraintNode>;
}

const DEFERRABILITY = 'DEFERRABLE/NOT DEFERRABLE';
const TIMING = 'INITIALLY IMMEDIATE/DEFERRED';
const ENFORCEMENT = 'ENFORCED/NOT ENFORCED';

const ATTRIBUTES: Partial<Record<ConstrType, Attribute>> = {
  CONSTR_ATTR_DEFERRABLE: { words: 'DEFERRABLE', pair: DEFERRABILITY, sets: { deferrable: true } },
  CONSTR_ATTR_NOT_DEFERRABLE: {
    words: 'NOT DEFERRABLE',
    pair: DEFERRABILITY,
    sets: { deferrable: false },
  },
  CONSTR_ATTR_DEFERRED: { words: 'INITIALLY DEFERRED', pair: TIMING, sets: { initdeferred: true } },
  CONSTR_ATTR_IMMEDIATE: {
    words: 'INITIALLY IMMEDIATE',
    pair: TIMING,
    sets: { initdeferred: false },
  },
  CONSTR_ATTR_ENFORCED: { words: 'ENFORCED', pair: ENFORCEMENT, sets: { is_enforced: true } },
  CONSTR_ATTR_NOT_ENFORCED: {
    words: 'NOT ENFORCED',
    pair: ENFORCEMENT,
    sets: { is_enforced: false, skip_validation: true },
  },
};

/**
 * In a column's definition, DEFERRABLE and the like are parsed as clauses of their own, after the
 * one they qualify.
 */
function withAttributesApplied(clauses: readonly ConstraintNode[]): ConstraintNode[] {
  const result: ConstraintNode[] = [];
  const pairs = new Set<string>();
  for (const clause of clauses) {
    const attribute = ATTRIBUTES[clause.contype!];
    if (!attribute) {
      result.push({ ...clause });
      pairs.clear();
      continue;
    }
    const fail = (message: string): never => {
      throw sqlError('syntax_error', message, { location: locationOf(clause) });
    };
    const target = result.at(-1);
    const eligible =
      attribute.pair === ENFORCEMENT
        ? ['CONSTR_CHECK', 'CONSTR_FOREIGN']
        : ['CONSTR_PRIMARY', 'CONSTR_UNIQUE', 'CONSTR_FOREIGN'];
    if (!target || !eligible.includes(target.contype!))
      return fail(`misplaced ${attribute.words} clause`);
    if (pairs.has(attribute.pair)) fail(`multiple ${attribute.pair} clauses not allowed`);
    pairs.add(attribute.pair);
    Object.assign(target, attribute.sets);
    if (target.initdeferred && !pairs.has(DEFERRABILITY)) target.deferrable = true;
    if (target.initdeferred && !target.deferrable)
      fail('constraint declared INITIALLY DEFERRED must be DEFERRABLE');
  }
  return result;
}

/** Stands for a generation expression until the table exists and the real one can be analysed. */
export function markedGenerated(cx: ExecutionContext, column: Column, stored: boolean): Column {
  if (!stored) requireVirtualType(cx, column);
  return {
    ...column,
    default: undefined,
    generated: { stored, expression: constantOf(column.type, null) },
  };
}

export function requireVirtualType(cx: ExecutionContext, { name, type }: Column): void {
  if (cx.type(type).kind === 'domain')
    throw sqlError(
      'feature_not_supported',
      `virtual generated column "${name}" cannot have a domain type`,
    );
  if (!cx.catalog.builtins.byOid(type)) {
    throw sqlError(
      'feature_not_supported',
      `virtual generated column "${name}" cannot have a user-defined type`,
      {
        detail:
          'Virtual generated columns that make use of user-defined types are not yet supported.',
      },
    );
  }
}

/** Analyses a column's default or generation expression, now that its table exists. */
export function applyValueClause(cx: ExecutionContext, table: Table, plan: ColumnPlan): Table {
  const position = columnIndex(table, plan.column.name);
  if (plan.generated)
    return setGenerationExpression(cx, table, position, plan.generated.node, plan.generated.stored);
  return plan.default
    ? setDefault(cx, table, position, analyzeDefault(cx, plan.default, table.columns[position]))
    : table;
}

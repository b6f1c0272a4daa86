import { columnIndex, type Column, type Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  locationOf,
  nodesAs,
  stringOf,
  type ColumnDef,
  type Constraint as ConstraintNode,
  type ConstrType,
  type Node,
} from '../../syntax/nodes.js';
import { constantOf } from '../../tree/build.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { notNullNode } from '../constraints/not-null.js';
import { declaredColumn } from '../relations/columns.js';
import {
  analyzeDefault,
  setDefault,
  setGenerationExpression,
} from '../relations/stored-expressions.js';
import type { SequenceRequest } from '../sequences/column-sequences.js';
import { checkClauses, withAttributesApplied, type ColumnSite } from './column-clauses.js';

/** A column as written, with its clauses checked against each other. */
export interface ColumnPlan {
  readonly column: Column;
  readonly default?: Node;
  readonly generated?: { readonly node: Node; readonly stored: boolean };
  readonly sequence?: SequenceRequest;
  /** The column's constraints, rewritten as table constraints. */
  readonly constraints: readonly ConstraintNode[];
}

const SERIAL_TYPES: ReadonlyMap<string, Oid> = new Map([
  ['smallserial', TYPE.int2],
  ['serial2', TYPE.int2],
  ['serial', TYPE.int4],
  ['serial4', TYPE.int4],
  ['bigserial', TYPE.int8],
  ['serial8', TYPE.int8],
]);

function serialType(cx: ExecutionContext, { typeName }: ColumnDef): Oid | undefined {
  if (typeName?.names?.length !== 1 || typeName.pct_type) return undefined;
  const type = SERIAL_TYPES.get(stringOf(typeName.names[0]));
  if (type === undefined) return undefined;
  const location = locationOf(typeName);
  if (typeName.arrayBounds)
    throw sqlError('feature_not_supported', 'array of serial is not implemented', { location });
  if (typeName.typmods)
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
  // A serial column behaves as if a DEFAULT clause followed all its others.
  checkClauses(
    serial === undefined ? clauses : [...clauses, { contype: 'CONSTR_DEFAULT', location: -1 }],
    name,
    site,
    serial !== undefined,
  );
  const clause = (type: ConstrType): ConstraintNode | undefined =>
    clauses.find(({ contype }) => contype === type);
  const identity = clause('CONSTR_IDENTITY');
  const generated = clause('CONSTR_GENERATED');
  const keys = [{ String: { sval: name } }];
  const constraints = clauses.flatMap((each): ConstraintNode[] => {
    if (each.contype === 'CONSTR_CHECK') return [each];
    if (each.contype === 'CONSTR_FOREIGN') return [{ ...each, fk_attrs: keys }];
    return ['CONSTR_NOTNULL', 'CONSTR_PRIMARY', 'CONSTR_UNIQUE'].includes(each.contype)
      ? [{ ...each, keys }]
      : [];
  });
  if (!clause('CONSTR_NOTNULL') && (serial !== undefined || identity || clause('CONSTR_PRIMARY')))
    constraints.push(notNullNode(name));
  const serialRequest = serial === undefined ? undefined : {};
  return {
    column,
    default: clause('CONSTR_DEFAULT')?.raw_expr,
    generated: generated && { node: generated.raw_expr!, stored: generated.generated_kind === 's' },
    sequence: identity ? identityRequest(identity) : serialRequest,
    constraints,
  };
}

export function identityRequest({
  generated_when: when,
  options,
}: ConstraintNode): SequenceRequest {
  return { identity: { always: when === 'a' }, options };
}

/**
 * Marks a column as generated, with a null for its expression. The real expression can be analysed
 * only once the table exists.
 */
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

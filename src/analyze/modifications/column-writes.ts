import { columnIndex, liveColumns, type Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import {
  locationOf,
  locationOfNode,
  nodeAs,
  nodesAs,
  type MultiAssignRef,
  type Node,
  type OverridingKind,
  type ResTarget,
} from '../../syntax/nodes.js';
import { columnOf, placeholderOf } from '../../tree/build.js';
import { SYSTEM_COLUMN, type Expression } from '../../tree/expression.js';
import { newSourceId, type Assignment, type Changes, type Overriding } from '../../tree/query.js';
import { analyzeList, analyzeRow } from '../expressions/constructors.js';
import { analyze } from '../expressions/expression.js';
import { analyzeSubquery } from '../expressions/subqueries.js';
import { columnsOf, startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { assignPart, fitSlot, type Slot } from './assignment.js';

/** A column, or a part of one, that INSERT or UPDATE names. */
export interface WriteTarget {
  readonly column: number;
  readonly indirection: readonly Node[];
  readonly location?: number;
}

function writeTarget(relation: Relation, node: ResTarget, alias?: string): WriteTarget {
  const { name = '', indirection = [] } = node;
  const location = locationOf(node);
  const column = columnIndex(relation, name);
  if (column >= 0) return { column, indirection, location };
  if (alias !== undefined && Object.hasOwn(SYSTEM_COLUMN, name) && 'storage' in relation) {
    throw sqlError('feature_not_supported', `cannot assign to system column "${name}"`, {
      location,
    });
  }
  const hint =
    indirection.length > 0 && name === alias
      ? 'SET target columns cannot be qualified with the relation name.'
      : undefined;
  throw sqlError(
    'undefined_column',
    `column "${name}" of relation "${relation.name}" does not exist`,
    { hint, location },
  );
}

export function insertTargets(
  relation: Relation,
  nodes: readonly Node[] | undefined,
): WriteTarget[] {
  if (!nodes) return liveColumns(relation).map((column) => ({ column, indirection: [] }));
  const targets: WriteTarget[] = [];
  for (const node of nodesAs(nodes, 'ResTarget')) {
    const target = writeTarget(relation, node);
    const overlaps = ({ column, indirection }: WriteTarget): boolean =>
      column === target.column && (indirection.length === 0 || target.indirection.length === 0);
    if (targets.some(overlaps)) {
      throw sqlError('duplicate_column', `column "${node.name}" specified more than once`, {
        location: target.location,
      });
    }
    targets.push(target);
  }
  return targets;
}

/**
 * The targets that a row of values fills. With no column list, the later columns may be left out.
 */
export function filledTargets(
  targets: readonly WriteTarget[],
  values: readonly Expression[],
  isListed: boolean,
): readonly WriteTarget[] {
  if (values.length > targets.length) {
    throw sqlError('syntax_error', 'INSERT has more expressions than target columns', {
      location: startOf(values[targets.length]),
    });
  }
  if (isListed && values.length < targets.length) {
    const isWrapped =
      values.length === 1 && values[0].kind === 'row' && values[0].args.length === targets.length;
    const hint = isWrapped
      ? 'The insertion source is a row expression containing the same number of columns expected by the INSERT. Did you accidentally use extra parentheses?'
      : undefined;
    throw sqlError('syntax_error', 'INSERT has more target columns than expressions', {
      hint,
      location: targets[values.length].location,
    });
  }
  return targets.slice(0, values.length);
}

export function fitValue(
  { cx }: Scope,
  target: WriteTarget,
  slot: Slot,
  value: Expression,
): Expression {
  if (value.kind !== 'default')
    return fitSlot(
      cx,
      slot,
      value,
      'assignment',
      slot.part === 'whole' ? startOf(value) : target.location,
    );
  if (slot.part === 'whole') return { ...value, type: slot.type, typmod: slot.typmod };
  const part = 'A_Indices' in target.indirection[0] ? 'an array element' : 'a subfield';
  throw sqlError('feature_not_supported', `cannot set ${part} to DEFAULT`, {
    location: target.location,
  });
}

/** One assignment for each column, however many of its parts are named. */
export function assignColumns(
  scope: Scope,
  relation: Relation,
  targets: readonly WriteTarget[],
  valueFor: (slot: Slot, position: number) => Expression,
): Assignment[] {
  const values = new Map<number, Expression>();
  targets.forEach(({ column, indirection, location }, position) => {
    const { name, type, typmod } = relation.columns[column];
    const earlier = values.get(column);
    const isPartial = (target: WriteTarget): boolean =>
      target.column !== column || target.indirection.length > 0;
    if (earlier && !targets.every(isPartial))
      throw sqlError('syntax_error', `multiple assignments to same column "${name}"`);
    // A domain is checked once, after all of its parts have been assigned.
    const unchecked: Expression | undefined =
      earlier?.kind === 'cast' && earlier.method === 'domain'
        ? { ...earlier, method: 'relabel' }
        : earlier;
    const current = unchecked ?? placeholderOf(type, typmod);
    const value = assignPart(scope, current, name, indirection, location, (slot) =>
      valueFor(slot, position),
    );
    values.set(column, value);
  });
  return Array.from(values, ([column, value]) => ({ column, value }));
}

export function assignValues(
  scope: Scope,
  relation: Relation,
  targets: readonly WriteTarget[],
  values: readonly Expression[],
): Assignment[] {
  return assignColumns(scope, relation, targets, (slot, i) =>
    fitValue(scope, targets[i], slot, values[i]),
  );
}

/** The SET list of UPDATE, ON CONFLICT or MERGE. */
export function analyzeSetList(
  scope: Scope,
  relation: Relation,
  nodes: readonly Node[] | undefined,
): Changes {
  const items = nodesAs(nodes, 'ResTarget');
  const rows: Changes['rows'][number][] = [];
  return scope.with({ clause: 'UPDATE' }, () => {
    const values = items.flatMap(({ val }) => {
      const multiple = nodeAs(val, 'MultiAssignRef');
      if (multiple) return multiple.colno === 1 ? analyzeRowSource(scope, multiple, rows) : [];
      return 'SetToDefault' in val! ? analyzeList(scope, [val], true) : [analyze(scope, val!)];
    });
    const targets = items.map((item) => writeTarget(relation, item, scope.target!.name));
    return { rows, assignments: assignValues(scope, relation, targets, values) };
  });
}

/**
 * The values for `SET (a, b) = source`. A subquery is added to `rows`, to be run once for them all.
 */
function analyzeRowSource(
  scope: Scope,
  { source, ncolumns }: MultiAssignRef,
  rows: Changes['rows'][number][],
): readonly Expression[] {
  const row = nodeAs(source, 'RowExpr');
  const link = nodeAs(source, 'SubLink');
  const location = locationOfNode(source);
  let values: readonly Expression[];
  if (row) values = analyzeRow(scope, row, true).args;
  else if (link?.subLinkType === 'EXPR_SUBLINK') {
    const subquery = analyzeSubquery(scope, { ...link, subLinkType: 'MULTIEXPR_SUBLINK' });
    const id = newSourceId();
    rows.push({ id, subquery });
    values = columnsOf(scope.cx.catalog, subquery.query.targets).map((column, index) => ({
      ...columnOf(id, index, column),
      location,
    }));
  } else {
    const cast = nodeAs(source, 'TypeCast');
    const at = cast ? locationOfNode(cast.arg) : location;
    throw sqlError(
      'feature_not_supported',
      'source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression',
      { location: at },
    );
  }
  if (values.length !== ncolumns)
    throw sqlError('syntax_error', 'number of columns does not match number of values', {
      location,
    });
  return values;
}

export function overridingOf(kind: OverridingKind | undefined): Overriding | undefined {
  if (kind === 'OVERRIDING_SYSTEM_VALUE') return 'system';
  return kind === 'OVERRIDING_USER_VALUE' ? 'user' : undefined;
}

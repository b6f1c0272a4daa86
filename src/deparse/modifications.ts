import { displayName } from '../catalog/namespace.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { withoutImplicitCasts } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type {
  Assignment,
  Changes,
  FromItem,
  Insert,
  Merge,
  Query,
  Statement,
} from '../tree/query.js';
import { freeSources } from '../tree/walk.js';
import { printExpression, printItem, printSubscripts } from './expressions.js';
import { printFrom, printFromItem } from './from.js';
import { fieldName } from './leaves.js';
import type { Printer, SourceNames } from './printer.js';
import { printCondition, printQuery, printTargets, QUERY_INDENT, withSources } from './queries.js';

type Change = Exclude<Statement, Query>;

export function printModification(p: Printer, statement: Change): void {
  const { ctes, target, returning } = statement;
  withSources(p, ctes, [target, ...otherSources(statement)], () =>
    p.indented(QUERY_INDENT, () => {
      const names = p.namesOf(target.id);
      p.qualifies = true;
      if (statement.kind === 'insert') printInsert(p, statement);
      else if (statement.kind === 'merge') printMerge(p, statement);
      else {
        p.write(statement.kind === 'update' ? ' UPDATE ' : ' DELETE FROM ', () =>
          printFromItem(p, target),
        );
        if (statement.kind === 'update') printChanges(p, names, statement.changes);
        printFrom(p, statement.kind === 'update' ? 'FROM' : 'USING', statement.from);
        printCondition(p, 'WHERE', 2, statement.where);
      }
      if (!returning) return;
      p.sources
        .set(returning.old, { ...names, name: 'old' })
        .set(returning.new, { ...names, name: 'new' });
      p.line(2 - QUERY_INDENT, 'RETURNING');
      printTargets(p, returning.targets);
    }),
  );
}

function otherSources(statement: Change): readonly FromItem[] {
  if (statement.kind === 'merge') return [statement.source];
  return statement.kind === 'insert' ? [] : statement.from;
}

/** Each `column[i].field` that an assignment stores into, with the value that goes there. */
function storesOf(
  p: Printer,
  path: string,
  value: Expression,
): { path: string; value: Expression }[] {
  const node =
    value.kind === 'cast' && ['fieldStore', 'subscript'].includes(value.arg.kind)
      ? value.arg
      : value;
  const earlier = (base: Expression): ReturnType<typeof storesOf> =>
    withoutImplicitCasts(base).kind === 'placeholder' ? [] : storesOf(p, path, base);
  if (node.kind === 'fieldStore')
    return [
      ...earlier(node.record),
      ...storesOf(
        p,
        `${path}.${quoteIdentifier(fieldName(p, node.record, node.index))}`,
        node.value,
      ),
    ];
  if (node.kind !== 'subscript' || !node.value) return [{ path, value }];
  return [
    ...earlier(node.container),
    ...storesOf(p, path + p.capture(() => printSubscripts(p, node)), node.value),
  ];
}

function allStores(
  p: Printer,
  { columns }: SourceNames,
  assignments: readonly Assignment[],
): ReturnType<typeof storesOf> {
  return assignments.flatMap(({ column, value }) =>
    storesOf(p, quoteIdentifier(columns[column]), value),
  );
}

function printChanges(p: Printer, names: SourceNames, { rows, assignments }: Changes): void {
  const stores = allStores(p, names, assignments);
  const rowOf = ({ value }: (typeof stores)[number]): Changes['rows'][number] | undefined =>
    rows.find(({ id }) => freeSources(value).has(id));
  p.write(' SET ');
  p.list(
    stores.filter((store, i) => !rowOf(store) || i === 0 || rowOf(stores[i - 1]) !== rowOf(store)),
    (store) => {
      const row = rowOf(store);
      const together = row && stores.filter((each) => rowOf(each) === row);
      p.write(together ? `(${together.map(({ path }) => path).join(', ')})` : store.path, ' = ');
      printExpression(p, row?.subquery ?? store.value, false);
    },
  );
}

/** The column list, and the values unless they come from a source. */
function printInsertion(
  p: Printer,
  names: SourceNames,
  { assignments, overriding, source }: Pick<Insert, 'assignments' | 'overriding' | 'source'>,
  margin = 2,
): void {
  const stores = allStores(p, names, assignments);
  p.write(
    stores.length > 0 && ` (${stores.map(({ path }) => path).join(', ')})`,
    overriding && ` OVERRIDING ${overriding.toUpperCase()} VALUE`,
  );
  if (source?.kind === 'subquery') return p.write(' ', () => printQuery(p, source.query));
  if (stores.length === 0) return p.write(' DEFAULT VALUES');
  p.line(margin - QUERY_INDENT, 'VALUES ');
  p.list(source?.rows ?? [stores.map(({ value }) => value)], (row) =>
    p.parenthesized(true, () => p.list(row, (cell) => printItem(p, cell, false))),
  );
}

function printInsert(p: Printer, statement: Insert): void {
  const { target, onConflict } = statement;
  const names = p.namesOf(target.id);
  const relation = p.cx.catalog.get('relation', target.relation);
  p.write(
    ` INSERT INTO ${displayName(p.cx, relation)}`,
    names.name !== relation.name && ` AS ${quoteIdentifier(names.name)}`,
  );
  printInsertion(p, names, statement);
  if (!onConflict) return;
  const { keys, predicate, constraint, update } = onConflict;
  p.write(
    ' ON CONFLICT',
    constraint !== undefined &&
      ` ON CONSTRAINT ${quoteIdentifier(p.cx.catalog.get('constraint', constraint).name)}`,
  );
  p.qualifies = false;
  if (keys)
    p.parenthesized(true, () =>
      p.list(keys, (key) =>
        p.parenthesized(key.kind !== 'column', () => printExpression(p, key, false)),
      ),
    );
  printCondition(p, 'WHERE', 2, predicate);
  p.qualifies = true;
  if (!update) return p.write(' DO NOTHING');
  p.sources.set(update.excluded, { ...names, name: 'excluded' });
  p.write(' DO UPDATE', () => printChanges(p, names, update.changes));
  printCondition(p, 'WHERE', 2, update.where);
}

function printMerge(p: Printer, { target, source, on, clauses }: Merge): void {
  const names = p.namesOf(target.id);
  p.write(' MERGE INTO ', () => printFromItem(p, target));
  printFrom(p, 'USING', [source]);
  printCondition(p, 'ON', 3, on);
  for (const { when, condition, action, changes, overriding } of clauses) {
    p.line(3 - QUERY_INDENT, `WHEN ${when.toUpperCase()}`);
    printCondition(p, 'AND', 4, condition);
    p.line(4 - QUERY_INDENT, `THEN ${action === 'nothing' ? 'DO NOTHING' : action.toUpperCase()}`);
    if (action === 'update') printChanges(p, names, changes);
    if (action === 'insert')
      printInsertion(p, names, { assignments: changes.assignments, overriding }, 5);
  }
}

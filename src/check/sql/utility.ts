import { requireRelation } from '../../catalog/namespace.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { referenceNames } from '../../languages/plpgsql/embedded-sql.js';
import { tokensOf } from '../../scripts/tokens.js';
import { commandName } from '../../syntax/command-names.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import {
  itemsOf,
  locationOf,
  nodeAs,
  nodesAs,
  someNode,
  stringOf,
  tagOf,
  type Node,
  type RangeVar,
} from '../../syntax/nodes.js';
import { parseStatements, type ParsedStatement } from '../../syntax/parser.js';
import { placeIn, type Fragment } from '../fragment.js';
import { USE_FORMAT } from '../hints/errors.js';
import type { Reporter } from '../reporter.js';

/** Statements whose bodies or queries have parameters of their own. */
const SELF_CONTAINED = [
  'CreateFunctionStmt',
  'PrepareStmt',
  'DoStmt',
  'ExecuteStmt',
  'CreateTrigStmt',
  'RuleStmt',
];
/** The fields of a parse tree that hold the name of a table, a schema, a role or a channel. */
const NAME_FIELDS = [
  'relname',
  'schemaname',
  'rolename',
  'role',
  'newname',
  'conditionname',
  'idxname',
];

/** The query inside a utility statement that does see variables. */
export function queryWithin(node: Node): Node | undefined {
  const creation = nodeAs(node, 'CreateTableAsStmt');
  if (creation) return creation.objtype === 'OBJECT_MATVIEW' ? undefined : creation.query;
  return (nodeAs(node, 'ExplainStmt') ?? nodeAs(node, 'DeclareCursorStmt'))?.query;
}

/**
 * Checks a statement that is not planned, and so is given no variables. True if nothing is wrong
 * with it.
 */
export function checkUtility(
  reporter: Reporter,
  fragment: Fragment,
  statement: ParsedStatement,
  hasStandIns = false,
): boolean {
  const { node } = statement;
  if (SELF_CONTAINED.includes(tagOf(node))) return true;
  const into = nodeAs(node, 'CreateTableAsStmt')?.into;
  if (queryWithin(node)) {
    if (!into || fragment.isDynamic) return true;
    const isMisnamed = reportName(reporter, fragment, { IntoClause: into });
    return !isMisnamed;
  }
  const hasVariableAsValue = reportValue(reporter, fragment, statement, hasStandIns);
  if (hasVariableAsValue) return false;
  if (!fragment.isDynamic) {
    const hasVariableAsName = reportName(reporter, fragment, node);
    if (hasVariableAsName) return false;
  }
  if (hasStandIns) return true;
  const { cx } = reporter;
  const found = reporter.attempt(fragment, () =>
    existingRelations(node).map((each) =>
      requireRelation(cx, { schema: each.schemaname, name: each.relname }, locationOf(each)),
    ),
  );
  return found !== undefined;
}

/** The relations that must exist for the statement to run. */
function existingRelations(node: Node): RangeVar[] {
  const list = nodeAs(node, 'TruncateStmt') ?? nodeAs(node, 'LockStmt');
  if (list) return nodesAs(list.relations, 'RangeVar');
  const alteration = nodeAs(node, 'AlterTableStmt');
  const single = alteration?.missing_ok
    ? undefined
    : (alteration ??
      nodeAs(node, 'IndexStmt') ??
      nodeAs(node, 'RefreshMatViewStmt') ??
      nodeAs(node, 'CopyStmt'));
  return single?.relation ? [single.relation] : [];
}

function fieldValues(node: Node, fields: readonly string[]): string[] {
  const values: string[] = [];
  someNode(node, (each) => {
    for (const [key, value] of Object.entries(each))
      if (fields.includes(key) && typeof value === 'string') values.push(value);
    return false;
  });
  return values;
}

/** Reports the first variable or parameter that is used as a value. True if there is one. */
function reportValue(
  reporter: Reporter,
  fragment: Fragment,
  statement: ParsedStatement,
  hasStandIns: boolean,
): boolean {
  const { node } = statement;
  const tables = fieldValues(node, ['relname']);
  const relations = tables.flatMap((name) => reporter.cx.catalog.named('relation', name));
  const columns = relations.flatMap((each) =>
    'columns' in each ? each.columns.map(({ name }) => name) : [],
  );
  const inStatement = [
    ...tables,
    ...columns,
    ...fieldValues(node, ['colname', 'aliasname', 'ctename', 'name']),
    'value',
  ];
  const isUnseen = (name: string): boolean =>
    reporter.unseen.has(name) && !relations.some((each) => each.name === name);
  const created =
    nodeAs(node, 'CreateStmt')?.relation ??
    nodeAs(node, 'ViewStmt')?.view ??
    nodeAs(node, 'CreateTableAsStmt')?.into?.rel;
  const hasUnseenColumns =
    hasStandIns || tables.some((name) => name !== created?.relname && isUnseen(name));
  const isSurelyVariable = (name: string): boolean =>
    tokensOf(statement.text).some(
      ({ value }, i, all) => value === name && all[i - 1]?.value === 'default',
    );
  return someNode(node, (each) => {
    const [name] = referenceNames(each) ?? [];
    if (name === undefined) return false;
    const isParameter = 'ParamRef' in each;
    if (
      !isParameter &&
      (!fragment.isVariable(name) ||
        (inStatement.includes(name) && !isSurelyVariable(name)) ||
        hasUnseenColumns)
    )
      return false;
    const place = placeIn(
      fragment,
      locationOf(nodeAs(each, 'ColumnRef') ?? nodeAs(each, 'ParamRef')),
    );
    reporter.report(
      'variable-in-utility',
      place,
      `${commandName(statement)} cannot refer to ${name}, as it takes no variables or parameters`,
      USE_FORMAT,
    );
    return true;
  });
}

/** Reports the first variable that is used as a name or a setting. True if there is one. */
function reportName(reporter: Reporter, fragment: Fragment, node: Node): boolean {
  const { within, start, end } = fragment;
  const dropped = (nodeAs(node, 'DropStmt')?.objects ?? [])
    .flatMap((each) => [each, ...itemsOf(each)])
    .map(stringOf);
  const settings = nodesAs(nodeAs(node, 'VariableSetStmt')?.args, 'A_Const').map(
    (each) => each?.sval?.sval,
  );
  const isAlteration = 'AlterTableStmt' in node || 'RenameStmt' in node;
  const columns = isAlteration
    ? fieldValues(node, ['colname', 'name', 'subname']).filter((name) => fragment.isUnread?.(name))
    : [];
  const written = [...fieldValues(node, NAME_FIELDS), ...dropped, ...settings, ...columns];
  const exists = (name: string): boolean =>
    (['relation', 'schema', 'role'] as const).some(
      (kind) => reporter.cx.catalog.named(kind, name).length > 0,
    );
  const token = tokensOf(within.text.slice(0, end), start).find(
    ({ kind, value }) =>
      kind === 'word' && written.includes(value) && fragment.isVariable(value) && !exists(value),
  );
  if (!token || isUsedAsTable(within.text, token.value)) return false;
  const rule = settings.includes(token.value) ? 'variable-in-utility' : 'variable-as-name';
  const hint = settings.includes(token.value)
    ? 'Call set_config() with the variable instead.'
    : USE_FORMAT;
  reporter.report(
    rule,
    within.placeOf(token.start, token.end),
    `"${token.value}" is taken as it is written here, and not as the variable`,
    hint,
  );
  return true;
}

/** A routine that makes a table and then queries it has merely given a variable the same name. */
function isUsedAsTable(body: string, name: string): boolean {
  const tokens = tokensOf(body);
  const follows = (...words: string[]): boolean =>
    tokens.some(({ value }, i) => value === name && words.includes(tokens[i - 1]?.value));
  const isTemporary = tokens.some(
    ({ value }, i) =>
      value === name &&
      tokens.slice(Math.max(0, i - 5), i).some((each) => /^temp(?:orary)?$/.test(each.value)),
  );
  return isTemporary && follows('from', 'join', 'update', 'into');
}

/**
 * Creates, empty, the temporary table that a routine would create, so that later statements can be
 * analysed; `rehearsing` rolls it back. A table that is created twice is dropped instead, since a
 * later statement might meet either definition.
 */
export function rehearse(
  reporter: Reporter,
  statement: ParsedStatement,
  invocation: Omit<Invocation, 'origin' | 'atomic'>,
): void {
  const { cx } = reporter;
  const plain = nodeAs(statement.node, 'CreateStmt');
  const filled = nodeAs(statement.node, 'CreateTableAsStmt');
  const { relname: name, relpersistence } = plain?.relation ?? filled?.into?.rel ?? {};
  if (name === undefined || relpersistence !== 't') return;
  const node: Node = filled
    ? { CreateTableAsStmt: { ...filled, into: { ...filled.into, skipData: true } } }
    : statement.node;
  const isRepeat = cx.catalog
    .named('relation', name)
    .some(({ schema }) => schema === cx.searchPath.temporary);
  const [step] = isRepeat
    ? parseStatements(`DROP TABLE pg_temp.${quoteIdentifier(name)} CASCADE`)
    : [{ ...statement, node }];
  const { frame, transaction } = cx;
  const savepoint = transaction.savepoint();
  try {
    cx.runUtility(step, { origin: 'internal', atomic: true, ...invocation });
    transaction.release(savepoint);
  } catch (thrown) {
    cx.recover(thrown, savepoint, frame);
  }
}

/** Undoes whatever `work` has rehearsed. */
export function rehearsing<T>({ transaction }: ExecutionContext, work: () => T): T {
  const savepoint = transaction.savepoint();
  const result = work();
  transaction.rollbackTo(savepoint);
  transaction.release(savepoint);
  return result;
}

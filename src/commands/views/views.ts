import { analyzeStatement } from '../../analyze/statement.js';
import type { Column, Relation, View } from '../../catalog/relations.js';
import { columnWriteObstacle, viewWriteObstacle } from '../../catalog/updatable-views.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodeAs, stringsOf, type Node, type ViewStmt } from '../../syntax/nodes.js';
import type { Query } from '../../tree/query.js';
import { instantiate, walk } from '../../tree/walk.js';
import { amend, current } from '../catalog-edits.js';
import { notA } from '../kinds.js';
import { claimRelation } from '../lookup.js';
import { memberNamed } from '../naming.js';
import { notify } from '../notices.js';
import {
  createRelation,
  placeRelation,
  requireFreeColumnName,
  requireStorableType,
} from '../relations/new-relation.js';
import { resultColumns } from '../relations/query-results.js';
import { optionValue, setOptions, truthOf } from '../relations/storage-options.js';

export function createView(cx: ExecutionContext, node: ViewStmt): string {
  if (nodeAs(node.query, 'SelectStmt')?.intoClause)
    throw sqlError('feature_not_supported', 'views must not contain SELECT INTO');
  const query = analyzeStatement(cx, node.query) as Query;
  if (modifiesData(query))
    throw sqlError(
      'feature_not_supported',
      'views must not contain data-modifying statements in WITH',
    );
  const checkOption = {
    LOCAL_CHECK_OPTION: 'local',
    CASCADED_CHECK_OPTION: 'cascaded',
    NO_CHECK_OPTION: undefined,
  }[node.withCheckOption ?? 'NO_CHECK_OPTION'];
  const written: Node[] = [...(node.options ?? [])];
  if (checkOption)
    written.push({ DefElem: { defname: 'check_option', arg: { String: { sval: checkOption } } } });
  const settings = viewSettings(cx, query, setOptions('view', written));
  const aliases = stringsOf(node.aliases);
  if (aliases.length > query.targets.length)
    throw sqlError('syntax_error', 'CREATE VIEW specifies more column names than columns');
  let name = node.view;
  if (name.relpersistence === 'u')
    throw sqlError('syntax_error', 'views cannot be unlogged because they do not have storage');
  if (name.relpersistence === 'p' && readsTemporaryRelation(cx, query)) {
    notify(cx, `view "${name.relname}" will be a temporary view`);
    name = { ...name, relpersistence: 't' };
  }
  const place = placeRelation(cx, name);
  const columns = resultColumns(
    cx,
    query,
    aliases,
    (column) => `could not determine which collation to use for view column "${column.name}"`,
  );
  const existing = node.replace ? memberNamed(cx, 'relation', place.schema, place.name) : undefined;
  const definition = { variant: 'view', query: instantiate(query), ...settings } as const;
  if (!existing) createRelation(cx, place, columns, definition);
  else replaceView(cx, claimRelation(cx, existing), columns, definition);
  return 'CREATE VIEW';
}

export function modifiesData(query: Query): boolean {
  return query.ctes.some(({ statement }) => statement.kind !== 'select');
}

export function readsTemporaryRelation(cx: ExecutionContext, query: Query): boolean {
  let found = false;
  walk(query, (node) => {
    found ||=
      node.kind === 'relation' &&
      cx.catalog.get('relation', node.relation).persistence === 'temporary';
  });
  return found;
}

type ViewSettings = Pick<View, 'options' | 'checkOption' | 'securityBarrier' | 'securityInvoker'>;

export function viewSettings(
  cx: ExecutionContext,
  query: Query,
  options: readonly string[] | undefined,
): ViewSettings {
  const checkOption = optionValue(options, 'check_option')?.toLowerCase() as View['checkOption'];
  const obstacle =
    checkOption &&
    (viewWriteObstacle(cx.catalog, query) ??
      (query.targets.every(columnWriteObstacle) &&
        'Views that have no updatable columns are not automatically updatable.'));
  if (obstacle)
    throw sqlError(
      'feature_not_supported',
      'WITH CHECK OPTION is supported only on automatically updatable views',
      {
        hint: obstacle,
      },
    );
  const isOn = (name: string): boolean | undefined => truthOf(optionValue(options, name) ?? 'off');
  return {
    options,
    checkOption,
    securityBarrier: isOn('security_barrier'),
    securityInvoker: isOn('security_invoker'),
  };
}

/**
 * CREATE OR REPLACE VIEW. What depends on the view must go on working, so it may only add columns
 * at the end.
 */
function replaceView(
  cx: ExecutionContext,
  view: Relation,
  columns: readonly Column[],
  definition: Partial<View>,
): void {
  if (view.variant !== 'view') throw notA(view, 'view');
  const refusal = (message: string, hint?: string): SqlError =>
    sqlError('invalid_table_definition', message, { hint });
  if (columns.length < view.columns.length) throw refusal('cannot drop columns from view');
  view.columns.forEach((old, at) => {
    const column = columns[at];
    if (column.name !== old.name) {
      const hint = 'Use ALTER VIEW ... RENAME COLUMN ... to change name of view column instead.';
      throw refusal(`cannot change name of view column "${old.name}" to "${column.name}"`, hint);
    }
    if (column.type !== old.type || column.typmod !== old.typmod) {
      const [from, to] = [old, column].map(({ type, typmod }) => cx.typeName(type, typmod));
      throw refusal(`cannot change data type of view column "${old.name}" from ${from} to ${to}`);
    }
    const [from, to] = [old, column].map(({ type, collation }) =>
      cx.catalog.find('collation', collation ?? cx.type(type).collation ?? 0),
    );
    if (from !== to)
      throw refusal(
        `cannot change collation of view column "${old.name}" from "${from?.name}" to "${to?.name}"`,
      );
  });
  for (const column of columns.slice(view.columns.length)) {
    requireFreeColumnName(cx, current(cx, view), column.name);
    requireStorableType(cx, column.name, column.type, view);
    amend(cx, view, { columns: [...current(cx, view).columns, column] });
  }
  amend(cx, view, definition);
}

import { dependenciesOn } from '../../catalog/dependents.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { dropObjects, isFreeStanding } from '../drop/cascade.js';
import { objectAt, tableAt } from '../lookup.js';
import { mayHaveRows, replaceRows } from '../relations/rows.js';
import { referenceFromOutside } from './truncate.js';

/** For DISCARD TEMP and the end of a connection. The schema itself stays. */
export function dropTemporaryObjects(cx: ExecutionContext): void {
  const { temporary } = cx.searchPath;
  if (temporary === undefined) return;
  const members = dependenciesOn(cx.catalog, temporary).map(({ object }) =>
    objectAt(cx, object.oid),
  );
  dropObjects(
    cx,
    members.filter((object) => isFreeStanding(cx, object)).map(({ oid }) => ({ oid })),
    { cascade: true, quiet: true },
  );
}

export function runOnCommitActions(cx: ExecutionContext): void {
  const { temporary } = cx.searchPath;
  if (temporary === undefined) return;
  const tables = cx.catalog.tablesWithCommitAction(temporary);
  if (tables.length === 0) return;
  const emptied = tables.filter(({ onCommit }) => onCommit === 'delete rows');
  const blocking = referenceFromOutside(cx, emptied);
  if (blocking) {
    throw sqlError('feature_not_supported', 'unsupported ON COMMIT and foreign key combination', {
      detail: `Table "${tableAt(cx, blocking.key.on).name}" references "${blocking.target.name}", but they do not have the same ON COMMIT setting.`,
    });
  }
  for (const table of emptied) if (mayHaveRows(cx, table)) replaceRows(cx, table, []);
  dropObjects(
    cx,
    tables.filter(({ onCommit }) => onCommit === 'drop').map(({ oid }) => ({ oid })),
    { cascade: true, quiet: true },
  );
}

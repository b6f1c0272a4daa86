import type { Context } from '../builtins/context.js';
import { openCursors } from '../execute/cursors/registry.js';
import { Listings } from '../introspection/listings.js';
import { preparedStatements } from './prepared/index.js';

/** Lets `pg_cursors` and `pg_prepared_statements` see what a connection's commands have made. */
export function publishListings(cx: Context): void {
  const { cursors, statements } = cx.state(Listings);
  cursors.push(() =>
    openCursors(cx).map(({ name, createdAt, definition }) => {
      const { statement, scrollable, holdable = false, binary = false } = definition;
      return { name, text: statement, holdable, binary, scrollable, createdAt };
    }),
  );
  statements.push(() =>
    preparedStatements(cx).map((statement) => ({ ...statement, fromSql: true })),
  );
}

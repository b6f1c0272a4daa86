/**
 * Writes a database as the SQL that makes it again. This room reads the catalog and the rows
 * through a connection, and may use the layers up to `scripts`. It opens no file.
 *
 * `plan.ts` turns each object into steps, which are groups of statements that stay together. Most
 * come from a file for that kind of object (`tables.ts`, `views.ts`, `routines.ts` and so on).
 * `table-parts.ts` has constraints, indexes, triggers and policies, `data.ts` the rows, and
 * `access.ts` owners, grants and comments. `needs.ts` says what must exist before a step, and
 * `steps.ts` sorts the steps and breaks cycles. `dumpDatabase` then asks each step for its
 * statements.
 *
 * What held when it was done need not hold at loading: a check may read the clock or other rows,
 * and a materialized view a setting. Such steps are attempted, and only warn if they fail.
 * `trials.ts` finds the search path for what cannot be left out.
 */

import type { Namespace } from '../catalog/namespace.js';
import { ROLE, SCHEMA } from '../catalog/objects.js';
import type { ExecutionContext } from '../execute/context.js';
import { nameOf } from '../introspection/system-views.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { planDump } from './plan.js';
import type { Step } from './steps.js';

const DUMP_FORMAT = 1;

/** With these, every name is written in full and every value exactly. */
const WRITING_SETTINGS = Object.entries({
  search_path: '',
  datestyle: 'ISO',
  intervalstyle: 'postgres',
  timezone: 'UTC',
  extra_float_digits: '1',
  bytea_output: 'hex',
  standard_conforming_strings: 'on',
}).map(([name, value]) => ({ name, value }));

const LOADING_SETTINGS = Object.entries({
  standard_conforming_strings: 'on',
  array_nulls: 'on',
  datestyle: 'ISO',
  intervalstyle: 'postgres',
  check_function_bodies: 'off',
  client_min_messages: 'warning',
});

/**
 * Definitions see only the schemas of extensions, as IS DISTINCT FROM and its kin cannot name their
 * operators in full. A step that runs the user's routines adds the schemas that they may need.
 */
function searchPathFor(cx: Namespace, { searchPath = [] }: Step): string {
  const extensions = cx.catalog
    .allOwn('extension')
    .map(({ schema }) => nameOf(cx, schema))
    .sort();
  const schemas = new Set(['pg_catalog', ...extensions, ...searchPath]);
  return `SET LOCAL search_path = ${Array.from(schemas, quoteIdentifier).join(', ')};\n\n`;
}

/**
 * SQL that makes an empty database into this one, here or in PostgreSQL 18. The caller joins the
 * pieces as they are, and must take them all within one statement. The dump loads as one
 * transaction, and its settings end with that transaction.
 */
export function* dumpDatabase(cx: ExecutionContext): Iterable<string> {
  const writing = <T>(work: () => T): T =>
    cx.asRole(ROLE.postgres, () => cx.settings.during(WRITING_SETTINGS, work));
  const steps = writing(() => planDump(cx));
  yield `-- pgplume dump, format ${DUMP_FORMAT}\n\nSTART TRANSACTION;\n`;
  for (const [name, value] of LOADING_SETTINGS)
    yield `SET LOCAL ${name} = ${quoteLiteral(value)};\n`;
  // A table cannot otherwise be made in `pg_catalog`, though it can be moved there.
  if (cx.catalog.allOwn('relation').some(({ schema }) => schema === SCHEMA.catalog))
    yield "SET LOCAL allow_system_table_mods = 'on';\n";
  let searchPath = '';
  for (const step of steps) {
    const statements = writing(step.statements);
    if (statements.length === 0) continue;
    const wanted = searchPathFor(cx, step);
    if (wanted !== searchPath) yield wanted;
    searchPath = wanted;
    for (const text of statements) yield `${text}\n`;
    yield '\n';
  }
  yield 'COMMIT;\n';
}

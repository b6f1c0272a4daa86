import { sqlError } from '../errors/sql-error.js';
import { quoteLiteral } from '../syntax/identifiers.js';
import type { Client } from './client.js';
import { commandError } from './command-arguments.js';
import type { CommandCall } from './commands.js';
import { describeRelation, RELATION_NOUN } from './describe-relation.js';
import { matching } from './name-patterns.js';
import { query } from './results.js';
import type { Script } from './script.js';

type Describer = (client: Client, pattern: string | undefined) => void;

const RELATIONS = 'pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = c.relnamespace';

function list({ session, listener, print }: Client, title: string, sql: string): void {
  listener.table?.(query(session, sql, print.format === 'json'), { ...print, title });
}

function relationsMatching(pattern: string | undefined): string {
  return matching(pattern, 'c.relname', 'pg_catalog.pg_table_is_visible(c.oid)');
}

function listRelations(noun: string, kinds: string): Describer {
  return (client, pattern) => {
    const indexed = `, (select t.relname from pg_catalog.pg_index i join pg_catalog.pg_class t on t.oid = i.indrelid
      where i.indexrelid = c.oid) as "Table"`;
    const sql = `select n.nspname as "Schema", c.relname as "Name", ${RELATION_NOUN} as "Type",
        pg_catalog.pg_get_userbyid(c.relowner) as "Owner" ${noun === 'indexes' ? indexed : ''}
      from ${RELATIONS} where strpos('${kinds}', c.relkind::text) > 0 and ${relationsMatching(pattern)} order by 1, 2`;
    if (query(client.session, sql).rows.length > 0) return list(client, `List of ${noun}`, sql);
    client.listener.warning?.(
      `Did not find any ${noun}${pattern === undefined ? '' : ` named "${pattern}"`}.\n`,
    );
  };
}

function describeRelations(client: Client, pattern: string | undefined): void {
  if (pattern === undefined) return listRelations('relations', 'rpvmS')(client, pattern);
  const { rows } = query(
    client.session,
    `select c.oid from ${RELATIONS} where ${relationsMatching(pattern)} order by n.nspname, c.relname`,
  );
  if (rows.length === 0)
    throw sqlError('undefined_table', `Did not find any relation named "${pattern}".`);
  for (const [oid] of rows) describeRelation(client, Number(oid));
}

function listRoutines(client: Client, pattern: string | undefined): void {
  const sql = `select n.nspname as "Schema", p.proname as "Name",
      pg_catalog.pg_get_function_result(p.oid) as "Result data type",
      pg_catalog.pg_get_function_arguments(p.oid) as "Argument data types",
      case p.prokind when 'a' then 'agg' when 'w' then 'window' when 'p' then 'proc' else 'func' end as "Type"
    from pg_catalog.pg_proc p join pg_catalog.pg_namespace n on n.oid = p.pronamespace
    where ${matching(pattern, 'p.proname', 'pg_catalog.pg_function_is_visible(p.oid)')} order by 1, 2, 4`;
  list(client, 'List of functions', sql);
}

function listSchemas(client: Client, pattern: string | undefined): void {
  const sql = `select n.nspname as "Name", pg_catalog.pg_get_userbyid(n.nspowner) as "Owner"
    from pg_catalog.pg_namespace n where ${matching(pattern, 'n.nspname', 'true')} order by 1`;
  list(client, 'List of schemas', sql);
}

function listExtensions(client: Client, pattern = '*'): void {
  const sql = `select e.extname as "Name", e.extversion as "Version", n.nspname as "Schema"
    from pg_catalog.pg_extension e join pg_catalog.pg_namespace n on n.oid = e.extnamespace
    where ${matching(pattern, 'e.extname', 'true')} order by 1`;
  list(client, 'List of installed extensions', sql);
}

const LISTS = new Map(
  Object.entries<Describer>({
    d: describeRelations,
    dt: listRelations('tables', 'rp'),
    dv: listRelations('views', 'v'),
    dm: listRelations('materialized views', 'm'),
    di: listRelations('indexes', 'iI'),
    ds: listRelations('sequences', 'S'),
    df: listRoutines,
    dn: listSchemas,
    dx: listExtensions,
  }),
);

function showDefinition({ client }: Script, { name, rest }: CommandCall): void {
  const written = rest.replace(/[\s;]+$/, '').trim();
  if (written === '') throw commandError(`${name === 'sf' ? 'function' : 'view'} name is required`);
  const literal = quoteLiteral(written);
  const sql =
    name === 'sf'
      ? `select pg_catalog.pg_get_functiondef(${literal}::${written.includes('(') ? 'regprocedure' : 'regproc'})`
      : `select format(E'CREATE OR REPLACE VIEW %I.%I AS\\n%s', n.nspname, c.relname, rtrim(pg_catalog.pg_get_viewdef(c.oid, true), ';'))
         from ${RELATIONS} where c.oid = ${literal}::regclass and c.relkind = 'v'`;
  const [row] = query(client.session, sql).rows;
  if (!row) throw sqlError('wrong_object_type', `"${written}" is not a view`);
  // An OID that is no routine's has no definition, and psql then prints nothing.
  const [definition] = row;
  if (definition !== null) client.say(definition.trimEnd());
}

/** `\d` and its kin, which read the system views as psql's do. */
export const DESCRIBE_COMMANDS: Readonly<
  Record<string, (script: Script, call: CommandCall) => void>
> = {
  ...Object.fromEntries(
    [...LISTS].map(([name, describe]) => [
      name,
      ({ client }: Script, call: CommandCall) =>
        describe(client, call.values()[0]?.replace(/;+$/, '') || undefined),
    ]),
  ),
  'sf sv': showDefinition,
};

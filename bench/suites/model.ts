// The application's tables as a code generator would read them, once and ahead of the tests.
import pg from 'pg';

export interface Column {
  readonly name: string;
  readonly type: string;
  /** PostgreSQL's `typcategory`: N for numbers, S for strings, D for dates and so on. */
  readonly category: string;
  readonly required: boolean;
  readonly hasDefault: boolean;
  readonly generated: boolean;
  /** The table whose `id` it refers to. */
  readonly parent: string | null;
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly indexes: readonly string[];
  readonly triggers: readonly string[];
  readonly policies: readonly string[];
  /** What each of the application's roles may do. */
  readonly privileges: Readonly<Record<string, readonly string[]>>;
  /** The first and the last of its seeded rows. */
  readonly samples: readonly Record<string, unknown>[];
}

export interface Routine {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly language: string;
  readonly isDefiner: boolean;
}

export interface Model {
  readonly tables: readonly Table[];
  readonly routines: readonly Routine[];
}

const TABLES = `
  select relname as name,
    (select json_agg(json_build_object(
        'name', attname, 'type', format_type(atttypid, atttypmod), 'category', typcategory, 'required', attnotnull,
        'hasDefault', atthasdef, 'generated', attgenerated <> '',
        'parent', (select confrelid::regclass from pg_constraint where conrelid = c.oid and contype = 'f' and conkey = array[attnum]))
      order by attnum)
     from pg_attribute join pg_type t on t.oid = atttypid where attrelid = c.oid and attnum > 0) as columns,
    array(select indexrelid::regclass::text from pg_index where indrelid = c.oid order by 1) as indexes,
    array(select tgname::text from pg_trigger where tgrelid = c.oid and not tgisinternal order by 1) as triggers,
    array(select polname::text from pg_policy where polrelid = c.oid order by 1) as policies,
    (select json_object_agg(role, array(
        select action from unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) action where has_table_privilege(role, c.oid, action)))
     from unnest('{skipper,clerk}'::name[]) role) as privileges
  from pg_class c where relkind = 'r' and relnamespace = 'public'::regnamespace order by oid`;

const ROUTINES = `
  select proname as name, array(select format_type(type, null) from unnest(proargtypes) type) as parameters,
    lanname as language, prosecdef as "isDefiner"
  from pg_proc p join pg_language l on l.oid = prolang where pronamespace = 'public'::regnamespace order by p.oid`;

export async function readModel(config: pg.ClientConfig, migrations: string): Promise<Model> {
  const client = new pg.Client(config);
  await client.connect();
  try {
    await client.query(migrations);
    const { rows: tables } = await client.query(TABLES);
    for (const table of tables) {
      const { rows } = await client.query(
        `select to_jsonb(t) as sample from ${table.name} t order by id`,
      );
      table.samples = [rows[0].sample, rows.at(-1).sample];
    }
    const { rows: routines } = await client.query(ROUTINES);
    return { tables, routines };
  } finally {
    await client.end();
  }
}

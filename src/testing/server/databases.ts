import { randomBytes } from 'node:crypto';
import { SqlError } from '../../errors/sql-error.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { localeTag } from '../../types/locales.js';
import type { Administrator } from './administrator.js';
import { settingsIn } from './own-roles.js';
import { rolesIn, rowsOf } from './shared-catalogs.js';

export interface Database {
  /** It needs no quotes. */
  readonly name: string;
  readonly oid: string;
}

/** Waits, for up to 20 seconds, for a statement about the database whose connection was lost. */
function awaitingOrphans(name: string): string {
  return `DO $$ BEGIN
    FOR i IN 1..200 LOOP
      EXIT WHEN NOT EXISTS (SELECT FROM pg_stat_activity
                             WHERE state = 'active' AND starts_with(query, 'CREATE DATABASE ${name}'));
      PERFORM pg_sleep(0.1), pg_stat_clear_snapshot();
    END LOOP;
  END $$`;
}

/** A tag has only letters, digits and hyphens, so it needs no escaping. */
function localeClauses(locale: string | undefined): string {
  if (locale === undefined) return '';
  const tag = localeTag(locale);
  return tag === undefined
    ? ` ENCODING 'UTF8' LOCALE_PROVIDER builtin BUILTIN_LOCALE 'C.UTF-8'`
    : ` ENCODING 'UTF8' LOCALE_PROVIDER icu ICU_LOCALE '${tag}'`;
}

/** The databases that we have made. Their random names are the proof of that. */
export class OwnDatabases {
  readonly names = new Set<string>();
  /** Why a database could not be dropped, by its name. */
  readonly obstacles = new Map<string, string>();

  constructor(
    private readonly administrator: Administrator,
    private readonly locale?: string,
  ) {}

  async create(template?: Database): Promise<Database> {
    const { administrator } = this;
    const name = `pgplume_${randomBytes(8).toString('hex')}`;
    // A connection that has been lost is replaced here, since the next statement is not repeated.
    await administrator.run('SELECT');
    this.names.add(name);
    try {
      const origin = template?.name ?? `template0${localeClauses(this.locale)}`;
      await administrator.runOnce(`CREATE DATABASE ${name} TEMPLATE ${origin}`);
    } catch (error) {
      const isRefused = error instanceof SqlError && !/^(?:08|57P)/.test(error.code);
      if (isRefused) this.names.delete(name);
      else await administrator.run(awaitingOrphans(name));
      throw error;
    }
    const [oid] = await administrator.run(`SELECT oid FROM pg_database WHERE datname = '${name}'`);
    if (template) await this.copyProperties(template, name);
    return { name, oid };
  }

  /** A failure is noted, and the next database is still tried. */
  async drop(name: string): Promise<void> {
    const { run } = this.administrator;
    try {
      const templates = await run(
        `SELECT FROM pg_database WHERE datname = '${name}' AND datistemplate`,
      );
      if (templates.length > 0) await run(`ALTER DATABASE ${name} IS_TEMPLATE false`);
      await run(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
      this.names.delete(name);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      this.obstacles.set(name, error.message);
    }
  }

  /** CREATE DATABASE takes neither the settings nor the privileges of its template. */
  private async copyProperties({ oid }: Database, copy: string): Promise<void> {
    const { administrator } = this;
    const rows = await administrator.sharedRows();
    const roles = rolesIn(rows);
    const settings = rowsOf(rows, 'pg_db_role_setting')
      .filter(({ setdatabase }) => setdatabase === oid)
      .flatMap((row) => {
        const role = roles.get(`${row.setrole}`);
        const whose = role === undefined ? '' : `ROLE ${quoteIdentifier(role)} IN `;
        return settingsIn(row).map(({ clause }) => `ALTER ${whose}DATABASE ${copy} ${clause}`);
      });
    const grants = await administrator.run(`
      SELECT format('GRANT %s ON DATABASE ${copy} TO %s%s', privilege_type,
                    CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                    CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
        FROM pg_database, aclexplode(datacl) WHERE oid = ${oid}`);
    if (grants.length > 0) grants.unshift(`REVOKE ALL ON DATABASE ${copy} FROM PUBLIC`);
    const statements = [...settings, ...grants];
    if (statements.length > 0) await administrator.run(statements.join('; '));
  }
}

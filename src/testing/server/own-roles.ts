import { settingClause } from '../../deparse/definitions/routines.js';
import { SqlError } from '../../errors/sql-error.js';
import { quoteIdentifier, quoteLiteral } from '../../syntax/identifiers.js';
import type { Administrator } from './administrator.js';
import { rolesIn, rowsOf, type Fields, type SharedRows } from './shared-catalogs.js';

const ATTRIBUTES = Object.entries({
  rolsuper: 'SUPERUSER',
  rolinherit: 'INHERIT',
  rolcreaterole: 'CREATEROLE',
  rolcreatedb: 'CREATEDB',
  rolcanlogin: 'LOGIN',
  rolreplication: 'REPLICATION',
  rolbypassrls: 'BYPASSRLS',
});

/** The roles that were ours at some moment, and what the server then held. */
export interface RoleState {
  readonly own: ReadonlySet<string>;
  readonly rows: SharedRows;
}

/** The SET clauses for a row of `pg_db_role_setting`. */
export function settingsIn({ setconfig }: Fields): { name: string; clause: string }[] {
  return (setconfig as string[]).map((entry) => {
    const name = entry.slice(0, entry.indexOf('='));
    return { name, clause: settingClause({ name, value: entry.slice(name.length + 1) }) };
  });
}

/** The statements that give roles their properties, each with any that takes it away. */
function propertiesOf({ own, rows }: RoleState): Map<string, string | undefined> {
  const names = rolesIn(rows);
  const isOwn = (oid: unknown): boolean => own.has(`${oid}`);
  const nameOf = (oid: unknown): string => quoteIdentifier(names.get(`${oid}`) ?? '');
  const properties = new Map<string, string | undefined>();
  for (const role of rowsOf(rows, 'pg_roles').filter(({ oid }) => isOwn(oid))) {
    const clauses = [
      ...ATTRIBUTES.map(([field, word]) => (role[field] ? word : `NO${word}`)),
      `CONNECTION LIMIT ${role.rolconnlimit}`,
      `VALID UNTIL ${quoteLiteral(`${role.rolvaliduntil ?? 'infinity'}`)}`,
    ];
    for (const clause of clauses)
      properties.set(`ALTER ROLE ${nameOf(role.oid)} ${clause}`, undefined);
  }
  for (const row of rowsOf(rows, 'pg_db_role_setting')) {
    if (!isOwn(row.setrole) || row.setdatabase !== '0') continue;
    const alter = `ALTER ROLE ${nameOf(row.setrole)}`;
    for (const { name, clause } of settingsIn(row))
      properties.set(`${alter} ${clause}`, `${alter} RESET ${quoteIdentifier(name)}`);
  }
  for (const row of rowsOf(rows, 'pg_auth_members')) {
    if (!isOwn(row.roleid) && !isOwn(row.member)) continue;
    const [role, member, grantor] = [row.roleid, row.member, row.grantor].map(nameOf);
    // Before PostgreSQL 16 there is one option, and the grantor does not matter.
    const hasOptions = 'set_option' in row;
    const by = hasOptions ? ` GRANTED BY ${grantor}` : '';
    const options = hasOptions
      ? ` WITH ADMIN ${row.admin_option}, INHERIT ${row.inherit_option}, SET ${row.set_option}`
      : ' WITH ADMIN OPTION'.repeat(Number(row.admin_option));
    properties.set(
      `GRANT ${role} TO ${member}${options}${by}`,
      `REVOKE ${role} FROM ${member}${by}`,
    );
  }
  return properties;
}

/** Drops the role that has this OID whatever it is now called, and never another of that name. */
function dropStatement(oid: string): string {
  return `DO $$
    DECLARE role_name name := (SELECT rolname FROM pg_roles WHERE oid = ${oid});
    BEGIN
      IF role_name IS NULL THEN RETURN; END IF;
      EXECUTE format('DROP ROLE %I', role_name);
      IF EXISTS (SELECT FROM pg_roles WHERE oid = ${oid}) THEN RAISE 'it has been renamed'; END IF;
    END $$`;
}

/** The roles that our own transactions have been seen to create. They outlive every database. */
export class OwnRoles {
  /** The name that each OID last had, oldest first. */
  readonly names = new Map<string, string>();
  /** Why a role could not be dropped, by its OID. */
  readonly obstacles = new Map<string, string>();

  constructor(private readonly administrator: Administrator) {}

  async state(): Promise<RoleState> {
    return { own: new Set(this.names.keys()), rows: await this.administrator.sharedRows() };
  }

  /**
   * Drops each role by itself, so that one which is in use keeps no other. What others have given
   * to a role is theirs, so there is no DROP OWNED.
   */
  async drop(oids: readonly string[] = [...this.names.keys()]): Promise<void> {
    for (const oid of oids.toReversed()) {
      try {
        await this.administrator.run(dropStatement(oid));
        this.names.delete(oid);
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
        this.obstacles.set(oid, error.message);
      }
    }
    // One role may have been held by another's grants.
    const left = oids.filter((oid) => this.names.has(oid));
    if (left.length > 0 && left.length < oids.length) await this.drop(left);
  }

  /** Undoes what a test has done to our roles, as discarding a fork does in memory. */
  async restore(earlier: RoleState): Promise<void> {
    await this.drop([...this.names.keys()].filter((oid) => !earlier.own.has(oid)));
    if (earlier.own.size === 0) return;
    await this.restoreNames(earlier);
    const wanted = propertiesOf(earlier);
    const actual = propertiesOf(await this.state());
    const extra = [...actual].filter(([statement]) => !wanted.has(statement));
    const statements = [
      ...extra.flatMap(([, undoing]) => undoing ?? []).reverse(),
      ...[...wanted.keys()].filter((statement) => !actual.has(statement)),
    ];
    if (statements.length > 0) await this.administrator.run(statements.join('; '));
  }

  private async restoreNames({ own, rows }: RoleState): Promise<void> {
    const current = rolesIn(await this.administrator.sharedRows());
    for (const [oid, name] of rolesIn(rows)) {
      const currentName = current.get(oid);
      if (!own.has(oid) || currentName === name) continue;
      const making =
        currentName === undefined
          ? `CREATE ROLE ${quoteIdentifier(name)}`
          : `ALTER ROLE ${quoteIdentifier(currentName)} RENAME TO ${quoteIdentifier(name)}`;
      const [made] = await this.administrator.runOnce(
        `${making}; SELECT oid FROM pg_roles WHERE rolname = ${quoteLiteral(name)}`,
      );
      this.names.delete(oid);
      this.names.set(made, name);
    }
  }
}

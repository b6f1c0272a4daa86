/**
 * The door to a user's real server, which must be left as it was found. Their statements run only
 * in scratch databases, through `confined-session.ts`. There are three lines of defence:
 *
 * 1. `confinement.ts` holds back statements that are plainly about the rest of the server.
 * 2. `hazards.ts` holds back those that may lead to something which no rollback undoes.
 * 3. `inspection.ts` looks at the shared catalogs before each commit, and refuses any change that
 *    would outlast our databases and roles. It is also how a role is known to be ours.
 *
 * `databases.ts` and `own-roles.ts` drop what we made, and nothing else.
 */
import type { Client } from 'pg';
import { sqlError } from '../../errors/sql-error.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import type { Answer } from '../compare/answers.js';
import type { Sent } from '../compare/recording.js';
import type { Destination } from '../connecting/destination.js';
import { Administrator } from './administrator.js';
import { ConfinedSession, type HeldBack } from './confined-session.js';
import { OwnDatabases, type Database } from './databases.js';
import { Hazards } from './hazards.js';
import { OwnRoles, type RoleState } from './own-roles.js';
import { rolesIn } from './shared-catalogs.js';

const PROTOCOL_VIOLATION = '08P01';

/** A database that has been made for one run. */
export interface Scratch {
  send(sql: string, data?: string): Promise<Answer | HeldBack>;
  /** Ends the session, as a copy demands. The next statement starts another. */
  copy(): Promise<Scratch>;
  /** Also undoes what has been done to roles since it was made. */
  drop(): Promise<void>;
}

/** Sends a recorded statement, with those that psql put around it. */
export async function resend(scratch: Scratch, sent: Sent): Promise<Answer | HeldBack> {
  const { before = [], after = [] } = sent;
  for (const sql of before) await scratch.send(sql);
  const answer = await scratch.send(sent.statement.text, sent.data);
  for (const sql of after) await scratch.send(sql);
  return answer;
}

/** Something that we have made and not dropped. */
export interface Leftover {
  /** Such as `role reader`. */
  readonly what: string;
  readonly obstacle?: string;
}

export class Server {
  /** Roles that appeared while a routine was free to commit, so that nobody can say whose they are. */
  doubtfulRoles: readonly string[] = [];
  private readonly administrator: Administrator;
  private readonly databases: OwnDatabases;
  private readonly roles: OwnRoles;
  private readonly clients = new Set<Client>();
  private first: RoleState | undefined = undefined;
  private mayHaveCommittedUnseen = false;
  /** The making or dropping of a database that is under way, which cleaning up waits for. */
  private chore: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined = undefined;

  /**
   * `timeout` is the `statement_timeout` of scratch databases, in milliseconds. Without the name of a
   * `locale`, they have the server's own.
   */
  constructor(
    destination: Destination,
    private readonly timeout?: number,
    locale?: string,
  ) {
    this.administrator = new Administrator(destination);
    this.databases = new OwnDatabases(this.administrator, locale);
    this.roles = new OwnRoles(this.administrator);
  }

  get leftovers(): Leftover[] {
    const { databases, roles } = this;
    return [
      ...Array.from(databases.names, (name) => ({
        what: `database ${name}`,
        obstacle: databases.obstacles.get(name),
      })),
      ...Array.from(roles.names, ([oid, name]) => ({
        what: `role ${quoteIdentifier(name)}`,
        obstacle: roles.obstacles.get(oid),
      })),
    ];
  }

  createScratch(template?: Database, hazards = new Hazards()): Promise<Scratch> {
    return this.asChore(async () => {
      const earlier = await this.roles.state();
      this.first ??= earlier;
      return this.scratch(await this.databases.create(template), hazards, earlier);
    });
  }

  /**
   * Drops all that was made, or leaves it in `leftovers`. It may be called at any moment, and more
   * than once.
   */
  close(): Promise<void> {
    return (this.closing ??= this.cleanUp());
  }

  private scratch(database: Database, hazards: Hazards, earlier: RoleState): Scratch {
    const { administrator, roles } = this;
    let open: { client: Client; session: ConfinedSession } | undefined;
    const disconnect = async (): Promise<void> => {
      await open?.client.end();
      if (open) this.clients.delete(open.client);
      open = undefined;
    };
    const send = async (sql: string, data: string): Promise<Answer | HeldBack> => {
      if (!open) {
        const client = await this.connect(database);
        const session = new ConfinedSession(client, { administrator, roles, database, hazards });
        open = { client, session };
      }
      this.requireOpen();
      const answer = await open.session.send(sql, data);
      this.mayHaveCommittedUnseen ||= open.session.mayHaveCommittedUnseen;
      return answer;
    };
    return {
      send: (sql, data = '') => administrator.guarded(() => send(sql, data)),
      copy: () => disconnect().then(() => this.createScratch(database, new Hazards(hazards))),
      drop: () =>
        this.asChore(async () => {
          await disconnect();
          await this.databases.drop(database.name);
          await roles.restore(earlier);
        }),
    };
  }

  private async connect({ name, oid }: Database): Promise<Client> {
    // What a client asks for at the start outranks what the scripts have set for their database.
    const setForDatabase = await this.administrator.run(`
      SELECT lower(split_part(entry, '=', 1)) FROM pg_db_role_setting, unnest(setconfig) entry
       WHERE setdatabase = ${oid} AND setrole IN (0, to_regrole(quote_ident(session_user))::oid)`);
    const settings = new Map([
      ['timezone', 'UTC'],
      ['statement_timeout', String(this.timeout ?? 0)],
    ]);
    for (const setting of setForDatabase) settings.delete(setting);
    this.requireOpen();
    const client = await this.connectWith(name, settings);
    this.clients.add(client);
    // A pooler could have led elsewhere.
    const { rows } = await client.query('SELECT pg_catalog.current_database() AS name');
    if (rows[0].name !== name) throw new Error('the connection did not reach the scratch database');
    return client;
  }

  private async connectWith(database: string, settings: Map<string, string>): Promise<Client> {
    try {
      return await this.administrator.connect({ database, settings });
    } catch (error) {
      // That is how a pooler refuses settings at the start.
      if ((error as { code?: string }).code !== PROTOCOL_VIOLATION) throw error;
      const client = await this.administrator.connect({ database });
      await client.query(
        Array.from(settings, ([name, value]) => `SET ${name} = ${value};`).join(' '),
      );
      return client;
    }
  }

  private async asChore<T>(work: () => Promise<T>): Promise<T> {
    this.requireOpen();
    const outcome = work();
    this.chore = outcome.catch(() => undefined);
    return outcome;
  }

  private async cleanUp(): Promise<void> {
    // From here on no transaction of ours is told to commit, so no role can come too late.
    for (const { connection } of this.clients) connection.stream.destroy();
    await this.chore;
    for (const name of [...this.databases.names].reverse()) await this.databases.drop(name);
    await this.roles.drop();
    if (this.mayHaveCommittedUnseen) this.doubtfulRoles = await this.newRoles().catch(() => []);
    await this.administrator.end();
  }

  private async newRoles(): Promise<string[]> {
    const old = rolesIn(this.first?.rows ?? new Map());
    return [...rolesIn(await this.administrator.sharedRows())]
      .filter(([oid]) => !old.has(oid) && !this.roles.names.has(oid))
      .map(([, name]) => quoteIdentifier(name));
  }

  private requireOpen(): void {
    if (this.closing) throw sqlError('query_canceled', 'the run was interrupted');
  }
}

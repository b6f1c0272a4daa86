/**
 * The door to a user's real server. Their statements run only in scratch databases, which are
 * dropped afterwards, as are the roles that they name and create. `confinement.ts` holds back
 * statements that would change the rest of the server, but cannot see what a routine or a DO block
 * does.
 *
 * `recording.ts` keeps pgplume's answers, and `differences.ts` compares them with the server's.
 */
import { randomBytes } from 'node:crypto';
import type { Client } from 'pg';
import { SqlError, sqlError } from '../../errors/sql-error.js';
import { tokensOf } from '../../scripts/tokens.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import type { Token } from '../../syntax/scanner.js';
import type { Answer } from './answers.js';
import { reachesOutside } from './confinement.js';
import { withoutPasswords } from './passwords.js';
import { ask } from './remote-connection.js';

const CONNECT_TIMEOUT_MS = 10_000;

/** A database that has been made for one run. */
export interface Scratch {
  /**
   * Resolves to `undefined` if the statement was held back, because it would change the server
   * beyond this database.
   */
  send(sql: string, data?: string): Promise<Answer | undefined>;
  /** Ends the session, which a copy needs. The next statement starts another. */
  disconnect(): Promise<void>;
  copy(): Promise<Scratch>;
  drop(): Promise<void>;
}

export function readUrl(text: string): URL {
  if (/^postgres(?:ql)?:\/\//.test(text) && URL.canParse(text)) return new URL(text);
  throw sqlError('invalid_parameter_value', 'the URL cannot be read', {
    hint: 'Write it as postgres://user@host:port/database, with any special characters percent-encoded.',
  });
}

/** A real PostgreSQL. The database of the URL is used only to create and drop others. */
export class Server {
  private readonly databases = new Set<string>();
  private readonly clients = new Set<Client>();
  /**
   * Words of the statements that were sent, among which are the names of any roles that they made.
   */
  private readonly words = new Set<string>();
  private oldRoles: ReadonlySet<string> | undefined = undefined;
  private admin: Promise<Client> | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;

  /** `timeout` is the `statement_timeout` of scratch databases, in milliseconds. */
  constructor(
    private readonly url: URL,
    private readonly timeout?: number,
  ) {}

  get isClosed(): boolean {
    return this.closing !== undefined;
  }

  async createScratch(template = 'template0'): Promise<Scratch> {
    const name = `pgplume_${randomBytes(8).toString('hex')}`;
    this.oldRoles ??= new Set(await this.roles());
    const { oldRoles } = this;
    this.requireOpen();
    // Noted first, so that it is dropped even if the run is interrupted while it is being made.
    this.databases.add(name);
    await this.administer(`CREATE DATABASE ${name} TEMPLATE ${template}`);
    let session: Client | undefined;
    const disconnect = async (): Promise<void> => {
      if (session) await this.end(session);
      session = undefined;
    };
    return {
      disconnect,
      send: async (sql, data) => {
        if (reachesOutside(sql, oldRoles)) return undefined;
        if (/\b(?:role|user|group)\b/i.test(sql))
          for (const { value } of wordsOf(sql)) this.words.add(value);
        session ??= await this.connect(name);
        const client = session;
        return this.guarded(() => ask(client, sql, data));
      },
      copy: () => disconnect().then(() => this.createScratch(name)),
      drop: () => disconnect().then(() => this.dropDatabase(name)),
    };
  }

  /** Drops all that was made. It may be called at any moment, and more than once. */
  close(): Promise<void> {
    return (this.closing ??= this.cleanUp());
  }

  private async cleanUp(): Promise<void> {
    try {
      // A connection that sat idle through a long run may have been cut.
      if (this.databases.size > 0)
        await this.administer('SELECT').catch(() => {
          this.admin = undefined;
        });
      for (const name of [...this.databases]) await this.dropDatabase(name);
      await this.dropNewRoles();
    } finally {
      await Promise.all([...this.clients].map((client) => this.end(client)));
    }
  }

  /**
   * Roles belong to the whole server, so they outlive the database of the script that made them.
   */
  private async dropNewRoles(): Promise<void> {
    const { oldRoles } = this;
    if (!oldRoles || this.words.size === 0) return;
    const made = (await this.roles()).filter((name) => !oldRoles.has(name) && this.words.has(name));
    if (made.length > 0) await this.administer(`DROP ROLE ${made.map(quoteIdentifier).join(', ')}`);
  }

  private async dropDatabase(name: string): Promise<void> {
    await this.administer(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
    this.databases.delete(name);
  }

  private async roles(): Promise<string[]> {
    return (await this.administer('SELECT rolname FROM pg_catalog.pg_roles')).map(
      ({ rolname }) => rolname,
    );
  }

  private async administer(sql: string): Promise<Record<string, string>[]> {
    const admin = await (this.admin ??= this.connect());
    return (await this.guarded(() => admin.query(sql))).rows;
  }

  private async connect(database?: string): Promise<Client> {
    const { default: pg } = await import('pg');
    const url = new URL(this.url);
    if (database !== undefined) {
      this.requireOpen();
      url.pathname = `/${database}`;
    }
    return this.guarded(async () => {
      const client = new pg.Client({
        connectionString: url.href,
        connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      });
      // A lost connection fails the next statement. Without a listener it would end the process.
      client.on('error', () => undefined);
      this.clients.add(client);
      await client.connect();
      if (database === undefined) return client;
      // A pooler or a parameter of the URL could have led elsewhere.
      const { rows } = await client.query('SELECT current_database() AS name');
      if (rows[0].name !== database)
        throw new Error('the connection did not reach the scratch database');
      await client.query(`SET TimeZone = 'UTC'; SET statement_timeout = ${this.timeout ?? 0}`);
      return client;
    });
  }

  private async end(client: Client): Promise<void> {
    this.clients.delete(client);
    await client.end();
  }

  private requireOpen(): void {
    if (this.isClosed) throw sqlError('query_canceled', 'the run was interrupted');
  }

  /**
   * The driver's errors may carry the URL, so only their message is kept, less any password in it.
   */
  private async guarded<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const { message, code, severity } = error as Error & { code?: string; severity?: string };
      const text = `${this.url.host || 'the server'}: ${withoutPasswords(message || code || 'failed')}`;
      throw severity && code ? new SqlError(code, text) : sqlError('connection_failure', text);
    }
  }
}

/** Strings are searched too, since a role is often made inside a DO block. */
function wordsOf(sql: string): Token[] {
  return tokensOf(sql).flatMap((token) =>
    token.kind === 'string' ? [token, ...wordsOf(token.value)] : [token],
  );
}

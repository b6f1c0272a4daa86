import type { Client } from 'pg';
import { connect, type Endpoint, type Startup } from '../connecting/connect.js';
import type { Destination } from '../connecting/destination.js';
import { findServer, labelOf, serverError } from '../connecting/hosts.js';
import { isRefusal } from './conversation.js';
import {
  readableCatalogs,
  READING_SETTINGS,
  sharedRows,
  type Reader,
  type SharedRows,
} from './shared-catalogs.js';

const SETTINGS = [
  ...READING_SETTINGS,
  // A database that is dropped half-way stays, and cannot be used.
  'statement_timeout = 0',
  // Others would queue behind us.
  "lock_timeout = '20s'",
  "default_transaction_isolation = 'read committed'",
];

/** Our connection to the URL's own database. None of the user's statements run on it. */
export class Administrator {
  private endpoint: Endpoint | undefined = undefined;
  private client: Client | undefined = undefined;
  private catalogs: readonly string[] | undefined = undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly destination: Destination) {}

  /** If the connection has been lost, this runs again on a new one, so it must be safe to repeat. */
  readonly run: Reader = (sql) =>
    this.inTurn(() =>
      this.query(sql).catch((error) => {
        if (isRefusal(error) || !this.endpoint) throw error;
        return this.query(sql);
      }),
    );

  runOnce(sql: string): Promise<string[]> {
    return this.inTurn(() => this.query(sql));
  }

  async readableCatalogs(): Promise<readonly string[]> {
    return (this.catalogs ??= await readableCatalogs(this.run));
  }

  async sharedRows(): Promise<SharedRows> {
    return sharedRows(this.run, await this.readableCatalogs());
  }

  /** Another connection, to the very server that the first one reached. */
  async connect(startup: Startup): Promise<Client> {
    if (this.endpoint) return connect(this.destination, this.endpoint, startup);
    const { endpoint, client } = await findServer(this.destination);
    this.endpoint = endpoint;
    return client;
  }

  /** Reports what goes wrong in the driver as an `SqlError` that names the server. */
  async guarded<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw serverError(this.endpoint ? labelOf(this.endpoint) : 'the server', error);
    }
  }

  end(): Promise<void> {
    return this.inTurn(async () => this.client?.end());
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const outcome = this.queue.then(() => this.guarded(work));
    this.queue = outcome.catch(() => undefined);
    return outcome;
  }

  private async query(text: string): Promise<string[]> {
    try {
      if (!this.client) {
        this.client = await this.connect(this.destination);
        await this.client.query(SETTINGS.map((setting) => `SET ${setting};`).join(' '));
      }
      const results = await this.client.query({ text, rowMode: 'array' });
      return [results].flat().flatMap(({ rows }) => rows.map(([value]) => String(value)));
    } catch (error) {
      if (!isRefusal(error)) {
        this.client?.connection.stream.destroy();
        this.client = undefined;
      }
      throw error;
    }
  }
}

import { dumpDatabase } from '../dump/index.js';
import { Engine, type Host } from '../session/engine.js';
import { loadParser } from '../syntax/parser.js';
import { Counters } from '../testing/coverage/counters.js';
import { measure } from '../testing/coverage/measure.js';
import type { CoverageReport } from '../testing/coverage/model.js';
import { sourcesIn } from '../testing/coverage/texts.js';
import { localeProblem, localeTag } from '../types/locales.js';
import type { Connection, Database, OpenOptions } from './api.js';
import { LibraryConnection } from './connection.js';
import { defineHostFunction, type HostImplementation } from './host-functions.js';

/** What differs between Node.js and a browser. */
export interface Platform extends Pick<Host, 'isMemoryLow'> {
  socketTo(engine: Engine): ReturnType<Database['socket']>;
  closeSockets?(engine: Engine): void;
}

class LibraryDatabase extends LibraryConnection implements Database {
  readonly #engine: Engine;
  readonly #options: OpenOptions;
  readonly #platform: Platform;

  constructor(engine: Engine, options: OpenOptions, platform: Platform) {
    super(engine, options);
    this.#engine = engine;
    this.#options = options;
    this.#platform = platform;
  }

  defineFunction(signature: string, implementation: (...args: never[]) => unknown): void {
    if (typeof implementation !== 'function')
      throw new TypeError('defineFunction takes a signature and a function.');
    this.use(signature, (session) =>
      session.perform(() =>
        defineHostFunction(session.cx, signature, implementation as HostImplementation),
      ),
    );
  }

  fork(): Database {
    this.requireOpen();
    return new LibraryDatabase(this.#engine.fork(), this.#options, this.#platform);
  }

  connect(): Connection {
    this.requireOpen();
    return new LibraryConnection(this.#engine, this.#options);
  }

  dump(): string {
    return this.use('', (session) => session.perform(() => [...dumpDatabase(session.cx)].join('')));
  }

  coverage(files: Readonly<Record<string, string>>): CoverageReport {
    const counters = this.#engine.host.coverage;
    if (!(counters instanceof Counters))
      throw new Error('Coverage is counted only after open({ coverage: true }).');
    if (
      typeof files !== 'object' ||
      files === null ||
      Object.values(files).some((text) => typeof text !== 'string')
    )
      throw new TypeError('coverage takes an object with the text of each file under its path.');
    const sourceOf = sourcesIn(Object.entries(files));
    return this.use('', (session) =>
      session.perform(() => measure(session.cx, counters, sourceOf)),
    );
  }

  socket(): ReturnType<Database['socket']> {
    this.requireOpen();
    return this.#platform.socketTo(this.#engine);
  }

  override close(): void {
    super.close();
    this.#platform.closeSockets?.(this.#engine);
    for (const connection of this.#engine.connections) connection.signal('terminate');
    this.#engine.store.discardRows();
  }
}

export async function openOn(platform: Platform, options: OpenOptions): Promise<Database> {
  const { now, seed, timeout, locale } = options;
  if (timeout !== undefined && !(timeout >= 0 && timeout < 2 ** 31))
    throw new TypeError('timeout must be a number of milliseconds.');
  if (seed !== undefined && !Number.isFinite(seed))
    throw new TypeError('seed must be a finite number.');
  if (locale !== undefined) checkLocale(locale);
  await loadParser();
  const host: Host = {
    now: now === undefined ? undefined : () => readClock(now),
    seed: seed === undefined ? undefined : seedFraction(seed),
    timeout: timeout && Math.ceil(timeout),
    locale: localeTag(locale),
    isMemoryLow: platform.isMemoryLow,
    coverage: options.coverage ? new Counters() : undefined,
  };
  return new LibraryDatabase(new Engine(host), options, platform);
}

function checkLocale(locale: unknown): void {
  if (typeof locale !== 'string') throw new TypeError('locale must be a name such as en-US.');
  const problem = localeProblem(locale);
  if (problem) throw new TypeError(`locale ${problem}`);
}

function readClock(now: NonNullable<OpenOptions['now']>): number {
  const milliseconds = Number(typeof now === 'function' ? now() : now);
  if (!Number.isFinite(milliseconds))
    throw new TypeError('now must be a Date, a number, or a function that gives one.');
  return milliseconds;
}

/** From -1 to 1 a seed means what it does to `setseed`. Larger ones are spread over that range. */
function seedFraction(seed: number): number {
  return Math.abs(seed) <= 1 ? seed : Math.sin(seed);
}

// Plays a golden script through the `pg` driver and writes down what the server answers.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { splitScript } from '../../src/syntax/script.js';

const DEADLOCK_TIMEOUT_MS = 10;
const FIRST_USER_TYPE = 10000;
const TYPE_NAMES = new Map(
  Object.entries(pg.types.builtins).map(([name, oid]) => [oid, name.toLowerCase()]),
);

export function goldenScripts(folder) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.sql'))
    .sort()
    .map((file) => join(folder, file));
}

export const transcriptPath = (script) => script.replace(/\.\w+$/, '.out');

/** The locale of a script's database, if its first line is such as `-- locale: en-US`. */
export const localeOf = (text) => /^-- locale: (\S+)/.exec(text)?.[1];

function reportLines(report, isError) {
  const { severity, code, message, detail, hint, position, where } = report;
  const fields = {
    DETAIL: detail,
    HINT: hint,
    POSITION: position,
    CONTEXT: isError ? where : undefined,
  };
  const extras = Object.entries(fields).filter(([, text]) => text !== undefined);
  return [`${severity} ${code}: ${message}`, ...extras.map(([label, text]) => `${label}: ${text}`)];
}

/** The driver's own `Query` cannot COPY, and parses values. */
function ask(client, { sql, copyData = '' }, lines) {
  return new Promise((resolve) => {
    const typeName = (oid) => (oid >= FIRST_USER_TYPE ? 'user' : (TYPE_NAMES.get(oid) ?? oid));
    const pending = [];
    client.query({
      submit: (connection) => connection.query(sql),
      handleRowDescription: ({ fields }) =>
        pending.push(
          fields.map(({ name, dataTypeID }) => `${name}:${typeName(dataTypeID)}`).join(' | '),
        ),
      handleDataRow: ({ fields }) =>
        pending.push(fields.map((value) => value ?? 'NULL').join(' | ')),
      handleCopyData: ({ chunk }) => pending.push(chunk.toString().replace(/\n$/, '')),
      handleCopyInResponse(connection) {
        connection.sendCopyFromChunk(Buffer.from(copyData));
        connection.endCopyFrom();
      },
      handleCommandComplete: ({ text }) => lines.push(...pending.splice(0), text),
      handleEmptyQuery() {},
      handleError: (error) => resolve(lines.push(...reportLines(error, true))),
      handleReadyForQuery: resolve,
    });
  });
}

/**
 * One of a script's connections. A statement that waits for a lock is left running while the script
 * goes on.
 */
class Actor {
  client;
  lines = [];
  running = undefined;

  constructor(config, isAlone) {
    this.client = new pg.Client(config);
    this.isAlone = isAlone;
    this.client.on('notice', (notice) => this.lines.push(...reportLines(notice, false)));
  }

  start(statement) {
    this.running = ask(this.client, statement, this.lines).then(() => {
      this.running = undefined;
    });
  }

  /** The details of a conflict name processes and transactions, which differ from run to run. */
  takeLines() {
    const lines = this.lines.splice(0);
    const conflict = this.isAlone
      ? -1
      : lines.findIndex((line) => /^ERROR (40...|55P03)/.test(line));
    return conflict < 0 ? lines : lines.slice(0, conflict + 1);
  }
}

/**
 * Until every running statement has ended or is waiting for a connection that is not itself
 * running.
 */
async function settle(actors, observer) {
  while (actors.some((actor) => actor.running)) {
    const running = actors.filter((actor) => actor.running);
    await Promise.race([Promise.all(running.map((actor) => actor.running)), sleep(2)]);
    if (running.some((actor) => !actor.running)) continue;
    const pids = running.map(({ client }) => client.processID);
    const { rows } = await observer.query(
      'select pid, pg_blocking_pids(pid) as blockers from unnest($1::int[]) pid',
      [pids],
    );
    const blockersOf = new Map(rows.map(({ pid, blockers }) => [pid, blockers]));
    const isStuck = (pid, path) =>
      !blockersOf.has(pid) ||
      (!path.includes(pid) && blockersOf.get(pid).some((next) => isStuck(next, [...path, pid])));
    // PostgreSQL looks for a deadlock only once, soon after a wait begins. That must be over before
    // the script goes on.
    if (pids.every((pid) => isStuck(pid, []))) return sleep(3 * DEADLOCK_TIMEOUT_MS);
  }
}

/**
 * A statement that begins with a name and a colon, as in `a: commit;`, runs on the connection of
 * that name.
 */
export async function transcriptOf(script, config) {
  const statements = Array.from(splitScript(script), (statement) => {
    const [prefix = '', name = ''] = /^([a-z]\d?): /.exec(statement.sql) ?? [];
    return { ...statement, name, written: statement.sql, sql: statement.sql.slice(prefix.length) };
  });
  const isAlone = statements.every(({ name }) => name === '');
  const settings = isAlone
    ? config
    : { ...config, options: `-c deadlock_timeout=${DEADLOCK_TIMEOUT_MS}` };
  const actors = new Map(
    Array.from(new Set(statements.map(({ name }) => name)), (name) => [
      name,
      new Actor(settings, isAlone),
    ]),
  );
  const observer = isAlone ? undefined : new pg.Client(config);
  const clients = [
    ...Array.from(actors.values(), ({ client }) => client),
    ...(observer ? [observer] : []),
  ];
  for (const client of clients) await client.connect();

  const lines = [];
  for (const statement of statements) {
    const actor = actors.get(statement.name);
    const waiting = [...actors].filter(([, each]) => each.running);
    if (actor.running)
      throw new Error(`${statement.name} is still waiting at: ${statement.written}`);
    const [first, second] = statement.written.split('\n');
    lines.push(`> ${first}${second === undefined ? '' : ' ...'}`);
    actor.start(statement);
    await (observer ? settle([...actors.values()], observer) : actor.running);
    lines.push(...(actor.running ? ['(waits)'] : actor.takeLines()));
    for (const [name, each] of waiting)
      if (!each.running) lines.push(`(${name} goes on)`, ...each.takeLines());
  }
  for (const client of clients) await client.end();
  return `${lines.join('\n')}\n`;
}

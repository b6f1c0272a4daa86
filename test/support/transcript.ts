// Plays a golden script through the `pg` driver and writes down what the server answers.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { splitScript } from '../../src/syntax/script.js';

const FIRST_USER_TYPE = 10000;
const TYPE_NAMES = new Map(Object.entries(pg.types.builtins).map(([name, oid]) => [oid, name.toLowerCase()]));

export function goldenScripts(folder) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.sql'))
    .sort()
    .map((file) => join(folder, file));
}

export const transcriptPath = (script) => script.replace(/\.sql$/, '.out');

function reportLines(report, isError) {
  const { severity, code, message, detail, hint, position, where } = report;
  const fields = { DETAIL: detail, HINT: hint, POSITION: position, CONTEXT: isError ? where : undefined };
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
        pending.push(fields.map(({ name, dataTypeID }) => `${name}:${typeName(dataTypeID)}`).join(' | ')),
      handleDataRow: ({ fields }) => pending.push(fields.map((value) => value ?? 'NULL').join(' | ')),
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

export async function transcriptOf(script, config) {
  const client = new pg.Client(config);
  const lines = [];
  client.on('notice', (notice) => lines.push(...reportLines(notice, false)));
  await client.connect();
  for (const statement of splitScript(script)) {
    const [first, second] = statement.sql.split('\n');
    lines.push(`> ${first}${second === undefined ? '' : ' ...'}`);
    await ask(client, statement, lines);
  }
  await client.end();
  return `${lines.join('\n')}\n`;
}

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/library/node.js';
import { Backend } from '../../src/protocol/backend.js';
import { Engine } from '../../src/session/engine.js';
import { loadParser } from '../../src/syntax/parser.js';
import { TYPE } from '../../src/types/oids.js';
import {
  bind,
  execute,
  int32,
  message,
  parse,
  query,
  RawClient,
  startup,
  SYNC,
} from '../support/raw-client.js';
import { transcriptPath } from '../support/transcript.js';
import { CONVERSATION, EXCHANGES, playExchanges } from './exchanges.js';

test('answers messages as PostgreSQL does', async () => {
  const db = await open();
  expect(await playExchanges(db.socket())).toBe(readFileSync(transcriptPath(EXCHANGES), 'utf8'));
});

test.each([
  ['an unknown type', message('?'), 'invalid frontend message type 63'],
  ['a negative length', Buffer.concat([Buffer.from('Q'), int32(-1)]), 'invalid message length'],
  [
    'an oversized query',
    Buffer.concat([Buffer.from('Q'), int32(2 ** 30)]),
    'invalid message length',
  ],
  ['an oversized Sync', Buffer.concat([Buffer.from('S'), int32(20_000)]), 'invalid message length'],
])('%s ends its own connection only, and rolls it back', async (_, bytes, complaint) => {
  const db = await open();
  db.exec('create table t (n int primary key)');
  const [bad, good] = [new RawClient(db.socket()), new RawClient(db.socket())];
  for (const client of [bad, good]) await client.send(startup());
  await bad.send(query('begin; insert into t values (1)'));
  expect(await bad.ask(bytes)).toEqual([`E SFATAL C08P01 M${complaint}`]);
  expect(await good.ask(query('insert into t values (1)'))).toEqual(['C INSERT 0 1', 'Z I']);
});

test('a client may give up a COPY', async () => {
  const client = new RawClient((await open()).socket());
  await client.send(startup());
  const answers = await client.ask(
    query('create table t (n int); copy t from stdin'),
    message('f', 'never mind'),
  );
  expect(answers.slice(-2)).toEqual(['E SERROR C57014 MCOPY from stdin failed: never mind', 'Z I']);
});

test('negotiates the protocol version', async () => {
  const db = await open();
  const [first] = await new RawClient(db.socket()).ask(
    startup({ user: 'postgres', '_pq_.x': '1' }, (3 << 16) + 2),
  );
  expect(first).toBe('v 0x00030000000000015f70715f2e7800');
  expect(await new RawClient(db.socket()).ask(startup({}, 2 << 16))).toEqual([
    expect.stringContaining('C0A000'),
  ]);
});

/** All that a new connection answers, as text. */
function answerTo(engine, chunks) {
  let answer = '';
  const backend = new Backend(engine, (bytes) => {
    answer += bytes.toString('latin1');
  });
  for (const chunk of chunks) backend.receive(chunk);
  backend.close();
  expect(engine.connections.size).toBe(0);
  return answer;
}

test('bytes may arrive in pieces of any size', async () => {
  await loadParser();
  const bytes = Buffer.concat([
    startup(),
    parse('select $1::text'),
    bind(['é']),
    execute(),
    SYNC,
    query('select 2'),
  ]);
  const afterLogin = (chunks) =>
    answerTo(new Engine(), chunks).replace(/^[^]*?K\0\0\0\f[^]{8}/, '');
  expect(afterLogin(Array.from(bytes, (byte) => Buffer.of(byte)))).toBe(afterLogin([bytes]));
});

test('damaged conversations never give an internal error', async () => {
  await loadParser();
  const [setUp, ...exchanges] = Object.values(CONVERSATION);
  const engine = new Engine();
  answerTo(engine, [startup(), ...setUp]);
  const damage = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 1, 255), fc.nat(255))), {
    maxLength: 3,
  });
  const conversation = fc.array(fc.constantFrom(...exchanges.flat()), { maxLength: 3 });
  const property = fc.property(
    fc.constantFrom(...exchanges),
    conversation,
    damage,
    (whole, strays, changes) => {
      const bytes = Buffer.concat([startup(), ...whole, ...strays, SYNC]);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      expect(answerTo(engine.fork(), [bytes])).not.toContain('XX000');
    },
  );
  fc.assert(property, { seed: 5, numRuns: 2000 });
});

test('any bytes as a binary parameter give a value or an ordinary error', async () => {
  await loadParser();
  const engine = new Engine();
  const types = Object.values(TYPE).filter((oid) => engine.store.catalog.find('type', oid));
  const word = fc.oneof(
    fc.constantFrom(0, 1, 2, 4, 8, 23, -1, 2 ** 31 - 1).map(int32),
    fc.uint8Array({ maxLength: 4 }),
  );
  const property = fc.property(
    fc.constantFrom(...types),
    fc.array(word, { maxLength: 7 }),
    fc.nat(1),
    (type, words, format) => {
      const messages = [
        startup(),
        parse('select $1', '', [type]),
        bind([Buffer.concat(words)], { results: [format] }),
        execute(),
        SYNC,
      ];
      expect(answerTo(engine, messages)).not.toContain('XX000');
    },
  );
  fc.assert(property, { seed: 6, numRuns: 3000 });
});

import { readFileSync } from 'node:fs';
import { Duplex } from 'node:stream';
import { beforeAll, expect, test } from 'vitest';
import { Backend } from '../src/protocol/backend.js';
import { Engine } from '../src/session/engine.js';
import { loadParser } from '../src/syntax/parser.js';
import { goldenScripts, transcriptOf, transcriptPath } from './support/transcript.js';

function socketTo(engine) {
  const backend = new Backend(engine, (bytes) => socket.push(bytes));
  const socket = new Duplex({
    read() {},
    write: (chunk, _, done) => done(backend.receive(chunk)),
    final: (done) => done(void socket.destroy()),
  });
  return Object.assign(socket, { setNoDelay() {}, connect: () => queueMicrotask(() => socket.emit('connect')) });
}

beforeAll(loadParser);

test.each(goldenScripts('test/golden'))('%s', async (script) => {
  const engine = new Engine();
  const transcript = await transcriptOf(readFileSync(script, 'utf8'), {
    user: 'postgres',
    stream: () => socketTo(engine),
  });
  expect(transcript).toBe(readFileSync(transcriptPath(script), 'utf8'));
});

import { createServer } from 'node:net';
import { Backend } from '../protocol/backend.js';
import { Engine } from '../session/engine.js';
import { loadParser } from '../syntax/parser.js';
import { loadSources } from './load.js';
import type { ScriptFlags } from './script-flags.js';

export async function serveSources(paths: readonly string[], flags: ScriptFlags & { port: number }): Promise<number> {
  await loadParser();
  const engine = new Engine();
  const status = loadSources(engine, paths, flags);
  if (status !== 0) return status;
  createServer({ noDelay: true }, (socket) => {
    const backend = new Backend(engine, (bytes) => socket.write(bytes));
    socket.on('data', (chunk) => backend.receive(chunk));
    socket.on('close', () => backend.close());
    socket.on('error', () => socket.destroy());
  }).listen(flags.port, '127.0.0.1');
  return 0;
}

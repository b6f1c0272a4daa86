import { createServer } from 'node:net';
import { Backend } from '../protocol/backend.js';
import { Engine } from '../session/engine.js';
import { loadParser } from '../syntax/parser.js';

async function serve(port: number): Promise<void> {
  await loadParser();
  const engine = new Engine();
  createServer({ noDelay: true }, (socket) => {
    const backend = new Backend(engine, (bytes) => socket.write(bytes));
    socket.on('data', (chunk) => backend.receive(chunk));
    socket.on('close', () => backend.close());
    socket.on('error', () => socket.destroy());
  }).listen(port, '127.0.0.1');
}

void serve(Number(process.argv[process.argv.indexOf('--port') + 1]));

// Connects the `pg` driver to an engine, with no port.
import { Duplex } from 'node:stream';
import { Backend } from '../../src/protocol/backend.js';
import type { Engine } from '../../src/session/engine.js';

export function socketTo(engine: Engine): Duplex {
  const backend = new Backend(engine, (bytes) => socket.push(bytes));
  const socket = new Duplex({
    read() {},
    write: (chunk, _, done) => done(void backend.receive(chunk)),
    final: (done) => done(void socket.destroy()),
  });
  return Object.assign(socket, { setNoDelay() {}, connect: () => queueMicrotask(() => socket.emit('connect')) });
}

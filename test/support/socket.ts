// Connects a driver to an engine, with no port.
import { InProcessSocket } from '../../src/protocol/socket.js';
import type { Engine } from '../../src/session/engine.js';

export function socketTo(engine: Engine): InProcessSocket {
  return new InProcessSocket(engine);
}

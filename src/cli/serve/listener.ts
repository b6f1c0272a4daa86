import { createServer, type Server, type Socket } from 'node:net';
import type { Worker } from 'node:worker_threads';
import type { Endpoints } from '../../builtins/context.js';
import { CancelKey } from '../../protocol/channel.js';
import { MessageReader } from '../../protocol/message-reader.js';
import { readOpening, type Opening } from '../../protocol/negotiation.js';
import { compact, type FromEngine, type ToEngine } from './relay.js';

/**
 * How long a statement may run on after its client has gone. A runaway one would hold up everyone
 * else for good.
 */
const GRACE_MS = 1000;
/** How long a client has to say who it is. */
const OPENING_MS = 60_000;

interface Client {
  readonly socket: Socket;
  readonly cancelKey: CancelKey;
}

/**
 * Owns the sockets. It answers cancel requests itself, and relays everything else to the engine's
 * thread.
 */
export class Listener {
  readonly server: Server = createServer({ noDelay: true }, (socket) => this.greet(socket));
  private readonly clients = new Map<number, Client>();
  private readonly sockets = new Set<Socket>();
  private lastId = 0;

  constructor(private readonly engine: Worker) {
    engine.on('message', (message: FromEngine) => {
      if (message.kind === 'data') this.clients.get(message.id)?.socket.write(message.bytes);
      else if (message.kind === 'end') this.clients.get(message.id)?.socket.destroySoon();
    });
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private greet(socket: Socket): void {
    const input = new MessageReader();
    const received: Buffer[] = [];
    // Requests for SSL or GSS encryption, of 8 bytes each, which the engine must not see.
    let declined = 0;
    const onData = (chunk: Buffer): void => {
      received.push(chunk);
      input.push(chunk);
      let opening: Opening | undefined;
      try {
        opening = readOpening(input, (refusal) => {
          declined++;
          socket.write(refusal);
        });
      } catch {
        socket.destroy();
      }
      if (declined > 2) socket.destroy();
      if (!opening || socket.destroyed) return;
      socket.off('data', onData).setTimeout(0);
      if (opening.kind === 'startup')
        return this.relay(socket, Buffer.concat(received).subarray(8 * declined));
      this.cancel(opening.processId, opening.secret);
      socket.destroy();
    };
    this.sockets.add(socket);
    socket.setTimeout(OPENING_MS, () => socket.destroy());
    socket
      .on('data', onData)
      .on('error', () => socket.destroy())
      .on('close', () => this.sockets.delete(socket));
  }

  private relay(socket: Socket, startup: Buffer): void {
    const id = ++this.lastId;
    const cancelKey = new CancelKey(new Int32Array(new SharedArrayBuffer(12)));
    const forward = (bytes: Buffer): void => this.post({ kind: 'data', id, bytes: compact(bytes) });
    this.clients.set(id, { socket, cancelKey });
    this.post({ kind: 'open', id, cancelKey: cancelKey.words, endpoints: endpointsOf(socket) });
    forward(startup);
    socket.on('data', forward).on('close', () => {
      this.clients.delete(id);
      this.post({ kind: 'close', id });
      setTimeout(() => {
        cancelKey.isRequested = true;
      }, GRACE_MS).unref();
    });
  }

  private cancel(processId: number, secret: number): void {
    for (const [id, { cancelKey }] of this.clients) {
      if (!cancelKey.matches(processId, secret)) continue;
      cancelKey.isRequested = true;
      this.post({ kind: 'cancel', id });
    }
  }

  private post(message: ToEngine): void {
    this.engine.postMessage(message);
  }
}

/** Undefined if the client has gone already. */
function endpointsOf(socket: Socket): Endpoints | undefined {
  const { remoteAddress, remotePort, localAddress, localPort } = socket;
  if (!remoteAddress || !remotePort || !localAddress || !localPort) return undefined;
  // An `inet` has no zone, and PostgreSQL takes IPv4 clients on a socket of their own.
  const plain = (address: string): string => address.replace(/^::ffff:(?=\d+\.)|%.*/g, '');
  return {
    client: { address: plain(remoteAddress), port: remotePort },
    server: { address: plain(localAddress), port: localPort },
  };
}

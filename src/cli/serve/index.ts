/**
 * `pgplume serve`. The main thread owns the sockets (`listener.ts`) and passes their bytes to the
 * engine's thread (`engine-thread.ts`), in the messages of `relay.ts`.
 */

import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { Worker } from 'node:worker_threads';
import { EXIT } from '../exit-status.js';
import { ENGINE_LIMITS } from '../thread-limits.js';
import type { Loader } from './engine-thread.js';
import type { EngineThreadData, FromEngine, ServeOptions } from './relay.js';

export type { ServeOptions } from './relay.js';

const LOOPBACK = /^(localhost|::1|127(\.\d{1,3}){3})$/;

/** To be called in the thread that `serve` starts from the same program. */
export async function runEngineThread(loader: Loader): Promise<void> {
  const { hostEngine } = await import('./engine-thread.js');
  await hostEngine(loader);
}

/** Serves a database until the process is told to stop, and gives the exit status. */
export async function serve(options: ServeOptions): Promise<number> {
  const { host, port, password } = options;
  if (password === '') return complain('the password cannot be empty', EXIT.usage);
  if (!LOOPBACK.test(host) && password === undefined)
    return complain(
      `other machines could connect to ${host}, so it needs a password: set PGPLUME_PASSWORD`,
      EXIT.usage,
    );
  const engine = new Worker(__filename, {
    workerData: { pgplumeServe: options } satisfies EngineThreadData,
    resourceLimits: ENGINE_LIMITS,
  });
  const [[loaded], { Listener }] = await Promise.all([
    once(engine, 'message') as Promise<FromEngine[]>,
    import('./listener.js'),
  ]);
  const listener = new Listener(engine);
  try {
    if (loaded.kind === 'loaded' && loaded.status !== EXIT.ok) return loaded.status;
    await once(listener.server.listen(port, host), 'listening');
    if (process.stderr.isTTY || port === 0) announce(listener.server.address() as AddressInfo);
    await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM'), once(engine, 'exit')]);
    return EXIT.ok;
  } catch (error) {
    const { message, syscall } = error as NodeJS.ErrnoException;
    return syscall
      ? complain(`cannot listen on ${host}:${port}: ${message}`, EXIT.usage)
      : complain(message, EXIT.failed);
  } finally {
    listener.close();
    await engine.terminate();
  }
}

function announce({ address, family, port }: AddressInfo): void {
  const host = family === 'IPv6' ? `[${address}]` : address;
  process.stderr.write(`Listening on postgres://postgres@${host}:${port}/postgres\n`);
}

function complain(message: string, status: number): number {
  process.stderr.write(`pgplume: ${message}\n`);
  return status;
}

import { randomInt } from 'node:crypto';
import { parentPort, workerData } from 'node:worker_threads';
import { isMemoryLow } from '../../library/memory.js';
import '../../library/start-parser.js';
import { Backend } from '../../protocol/backend.js';
import { CancelKey } from '../../protocol/channel.js';
import { ScramVerifier } from '../../protocol/scram.js';
import { Engine } from '../../session/engine.js';
import { loadParser } from '../../syntax/parser.js';
import { localFiles } from '../../scripts/file-access.js';
import { localeTag } from '../../types/locales.js';
import { compact, type EngineThreadData, type FromEngine, type ToEngine } from './relay.js';

/**
 * Runs the sources in the database before anyone can connect, and gives an exit status: 0 to go on.
 */
export type Loader = (engine: Engine, load: unknown) => Promise<number>;

export async function hostEngine(loader: Loader): Promise<void> {
  const { password, allowFiles, timeout, locale, load } = (workerData as EngineThreadData)
    .pgplumeServe;
  const mainThread = parentPort!;
  const post = (message: FromEngine): void => mainThread.postMessage(message);
  await loadParser();
  const engine = new Engine({
    timeout,
    locale: localeTag(locale),
    isMemoryLow,
    files: allowFiles ? localFiles() : undefined,
  });
  const verifier = password === undefined ? undefined : new ScramVerifier(password);
  const status = await loader(engine, load);

  const backends = new Map<number, Backend>();
  mainThread.on('message', (message: ToEngine) => {
    const { id } = message;
    if (message.kind === 'data') {
      const { buffer, byteOffset, byteLength } = message.bytes;
      backends.get(id)?.receive(Buffer.from(buffer, byteOffset, byteLength));
    } else if (message.kind === 'open') {
      const options = {
        verifier,
        secret: randomInt(2 ** 31),
        cancelKey: new CancelKey(message.cancelKey),
        endpoints: message.endpoints,
        end: () => post({ kind: 'end', id }),
      };
      backends.set(
        id,
        new Backend(engine, (bytes) => post({ kind: 'data', id, bytes: compact(bytes) }), options),
      );
    } else if (message.kind === 'cancel') backends.get(id)?.noticeCancelRequest();
    else {
      backends.get(id)?.close();
      backends.delete(id);
    }
  });
  post({ kind: 'loaded', status });
}

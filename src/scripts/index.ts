import type { Session } from '../session/session.js';
import { Client, type ScriptListener, type ScriptOptions } from './client.js';
import { Script } from './script.js';
import type { Source } from './sources.js';

/**
 * Runs scripts one after another, as psql would. The client that it gives has their `status` and
 * `sourceMap`.
 */
export function runScripts(
  session: Session,
  sources: readonly Source[],
  listener: ScriptListener,
  options: ScriptOptions = {},
): Client {
  const client = new Client(session, listener, options);
  for (const source of sources) if (!new Script(client, source).run()) break;
  return client;
}

/**
 * Runs SQL scripts as psql does. This room is a client of a `Session`: it may use the layers up to
 * `protocol` and the file system. It prints nothing, but tells a `ScriptListener` what happens.
 *
 * `sources.ts` finds the files and reads them in chunks, which `decoding.ts` turns into text.
 * `script.ts` takes one statement or backslash command at a time, and hands commands to
 * `commands.ts`. `client.ts` holds psql's state and sends each statement through `results.ts`,
 * which gives its rows as text. `diagnostics.ts` traces an error to its place in the user's files,
 * with `source-map.ts` for errors inside routines. For that, SQL travels as an `Excerpt`
 * (`places.ts`): a text that knows where each part of it was written.
 */

import type { Session } from '../session/session.js';
import { Client, type ScriptListener, type ScriptOptions } from './client.js';
import { Script } from './script.js';
import type { Source } from './sources.js';

/** Runs scripts one after another. The returned client has their `status` and `sourceMap`. */
export function runScripts(
  session: Session,
  sources: readonly Source[],
  listener: ScriptListener,
  options: ScriptOptions = {},
): Client {
  const client = new Client(session, listener, options);
  for (const source of sources) {
    const mayContinue = new Script(client, source).run();
    if (!mayContinue) break;
  }
  return client;
}

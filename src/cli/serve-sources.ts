import type { ScriptFlags } from './script-flags.js';
import { runEngineThread, serve, type ServeOptions } from './serve/index.js';

interface Sources {
  readonly paths: readonly string[];
  readonly flags: ScriptFlags;
}

export function serveSources(
  paths: readonly string[],
  flags: ScriptFlags & ServeOptions,
): Promise<number> {
  const { port, host, password, allowFiles, timeout, locale } = flags;
  return serve({
    port,
    host,
    password,
    allowFiles,
    timeout,
    locale,
    load: { paths, flags } satisfies Sources,
  });
}

/** The other half of `serveSources`, in the engine's thread. */
export function loadAndServe(): Promise<void> {
  return runEngineThread(async (engine, load) => {
    const { paths, flags } = load as Sources;
    if (paths.length === 0) return 0;
    const [{ loadSources }, { statusOf }] = await Promise.all([
      import('./load.js'),
      import('./failure.js'),
    ]);
    return statusOf(async () => loadSources(engine, paths, flags));
  });
}

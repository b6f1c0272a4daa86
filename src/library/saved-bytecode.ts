import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

export interface CompiledBundle {
  readonly script: Script;
  /** Evaluates the bundle as a CommonJS module, and gives its exports. */
  readonly run: (require: (id: string) => unknown, filename: string) => unknown;
}

/**
 * Compiles `PATH.cjs`, from the bytecode that the build has saved in `PATH.cache` if there is any.
 * V8 passes over bytecode that another version of it has made, or the same one under other flags,
 * and compiles the source instead.
 */
export function compileBundle(path: string): CompiledBundle {
  const filename = `${path}.cjs`;
  // The build leaves nothing but ASCII in a bundle.
  const source = `(function (module, require, __filename) {\n${readFileSync(filename, 'latin1')}\n})`;
  const script = new Script(source, {
    filename,
    lineOffset: -1,
    cachedData: readIfPresent(`${path}.cache`),
  });
  return {
    script,
    run(require, entry) {
      const module = { exports: {} };
      script.runInThisContext()(module, require, entry);
      return module.exports;
    },
  };
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

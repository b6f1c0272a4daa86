import type { ScriptFlags } from '../script-flags.js';

/** The cells of memory that the two threads share. */
export const SIGNAL = { inputReady: 0, cancel: 1, screenWidth: 2 } as const;

export interface ShellStart {
  readonly paths: readonly string[];
  readonly flags: ScriptFlags;
  readonly signals: Int32Array;
  /** Whether standard input is a terminal. If not, the engine's thread reads it as a script. */
  readonly hasTerminal: boolean;
}

/** The engine's thread asks for a line, and sleeps until it has one. */
export interface Prompt {
  readonly text: string;
  /** As `ScriptReader.state`, or `>` within the data of a COPY. */
  readonly state: string;
  /** The names to complete, sent only when the catalog has changed. */
  readonly words?: Words;
}

export interface Words {
  readonly commands: readonly string[];
  readonly relations: readonly string[];
  readonly routines: readonly string[];
  readonly columns: readonly string[];
}

export type Input =
  { readonly kind: 'line'; readonly text: string } | { readonly kind: 'interrupt' | 'end' };

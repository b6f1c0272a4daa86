import type { Endpoints } from '../../builtins/context.js';

/**
 * The engine runs in a thread of its own, so that the main thread can take a cancel request while a
 * statement runs. These are the messages between them. A number names each connection.
 */
export type ToEngine =
  | {
      readonly kind: 'open';
      readonly id: number;
      readonly cancelKey: Int32Array;
      readonly endpoints: Endpoints | undefined;
    }
  | { readonly kind: 'data'; readonly id: number; readonly bytes: Uint8Array }
  | { readonly kind: 'cancel' | 'close'; readonly id: number };

export type FromEngine =
  /** `status` is 0 if the sources were loaded. */
  | { readonly kind: 'loaded'; readonly status: number }
  | { readonly kind: 'data'; readonly id: number; readonly bytes: Uint8Array }
  | { readonly kind: 'end'; readonly id: number };

export interface ServeOptions {
  readonly port: number;
  readonly host: string;
  /** Asked of every client. Needed for any host but loopback. */
  readonly password?: string;
  /** Whether clients may COPY to and from the server's files. */
  readonly allowFiles?: boolean;
  /** The default `statement_timeout`, in milliseconds. */
  readonly timeout?: number;
  /** The name of the databases' default collation. */
  readonly locale?: string;
  /** Passed to the engine thread's loader. */
  readonly load?: unknown;
}

export interface EngineThreadData {
  readonly pgplumeServe: ServeOptions;
}

/** Copies a view of a larger buffer, or else posting it would send the whole buffer. */
export function compact(bytes: Uint8Array): Uint8Array {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}

import { violation, type Fields, type MessageReader } from './message-reader.js';

const REQUEST = { cancel: 80877102, ssl: 80877103, gss: 80877104 } as const;

/** What a client's first real packet asks for. */
export type Opening =
  | { readonly kind: 'cancel'; readonly processId: number; readonly secret: number }
  | { readonly kind: 'startup'; readonly version: number; readonly fields: Fields };

/**
 * Reads the packets that have come, and declines encryption through `write`. Returns `undefined` if
 * more bytes are needed.
 */
export function readOpening(
  input: MessageReader,
  write: (bytes: Buffer) => void,
): Opening | undefined {
  for (let fields = input.nextPacket(); fields; fields = input.nextPacket()) {
    const code = fields.uint32();
    if (code === REQUEST.cancel)
      return { kind: 'cancel', processId: fields.int32(), secret: fields.int32() };
    if (code !== REQUEST.ssl && code !== REQUEST.gss)
      return { kind: 'startup', version: code, fields };
    if (fields.remaining > 0) throw violation('invalid length of startup packet');
    write(Buffer.from('N'));
  }
  return undefined;
}

import { isUtf8 } from 'node:buffer';
import { sqlError, type SqlError } from '../errors/sql-error.js';

export function violation(message: string): SqlError {
  return sqlError('protocol_violation', message);
}

/** Ends the connection, after the client has been told why. */
export class Fatal {
  constructor(readonly error: SqlError) {}
}

/** The bytes of the UTF-8 character that starts with `lead`, or 1 if none can start so. */
function characterLength(lead: number): number {
  if (lead >= 0xf8 || lead < 0xc0) return 1;
  if (lead >= 0xf0) return 4;
  return lead >= 0xe0 ? 3 : 2;
}

/** Decodes UTF-8, and refuses what PostgreSQL would. Node would put in replacement characters. */
export function decodeText(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\0') && (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))))
    return text;
  for (let at = start; ;) {
    const lead = bytes[at];
    const length = characterLength(lead);
    const character = bytes.subarray(at, Math.min(at + length, end));
    at += length;
    if (lead !== 0 && isUtf8(character)) continue;
    const shown = Array.from(character, (byte) => `0x${byte.toString(16).padStart(2, '0')}`).join(
      ' ',
    );
    throw sqlError(
      'character_not_in_repertoire',
      `invalid byte sequence for encoding "UTF8": ${shown}`,
    );
  }
}

/** Reads the fields of a message, or of a value in binary form, one after another. */
export class Fields {
  constructor(
    private readonly body: Buffer,
    private at = 0,
    private readonly limit = body.length,
  ) {}

  get remaining(): number {
    return this.limit - this.at;
  }

  byte(): number {
    return this.body[this.advance(1)];
  }

  int16(): number {
    return this.body.readInt16BE(this.advance(2));
  }

  uint16(): number {
    return this.body.readUInt16BE(this.advance(2));
  }

  int32(): number {
    return this.body.readInt32BE(this.advance(4));
  }

  uint32(): number {
    return this.body.readUInt32BE(this.advance(4));
  }

  int64(): bigint {
    return this.body.readBigInt64BE(this.advance(8));
  }

  bytes(length = this.remaining): Buffer {
    return this.body.subarray(this.advance(length), this.at);
  }

  /** A length and that many bytes, or null. */
  value(): Buffer | null {
    const length = this.int32();
    return length === -1 ? null : this.bytes(length);
  }

  string(): string {
    // Statements and portals mostly have no name.
    if (this.at < this.limit && this.body[this.at] === 0) {
      this.at++;
      return '';
    }
    const end = this.body.indexOf(0, this.at);
    if (end < 0 || end >= this.limit) throw violation('invalid string in message');
    return decodeText(this.body, this.advance(end + 1 - this.at), end);
  }

  /** A count and that many items. */
  list<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let count = this.uint16(); count > 0; count--) items.push(item());
    return items;
  }

  end(): void {
    if (this.remaining > 0) throw violation('invalid message format');
  }

  private advance(length: number): number {
    if (length < 0 || length > this.remaining) throw violation('insufficient data left in message');
    this.at += length;
    return this.at - length;
  }
}

export interface Message {
  readonly type: string;
  readonly fields: Fields;
}

/** The longest body of a message that only names things, and of one that carries text or data. */
const LONGEST = { small: 10_000, large: 2 ** 28 } as const;

const LIMITS: ReadonlyMap<string, number> = new Map([
  ...[...'QPBFd'].map((type) => [type, LONGEST.large] as const),
  ...[...'CDEHSXcfp'].map((type) => [type, LONGEST.small] as const),
]);

const NO_BYTES: Buffer = Buffer.alloc(0);

/**
 * Cuts a client's bytes into messages. No memory is reserved for a message before its bytes have
 * come, so a false length costs nothing.
 */
export class MessageReader {
  private head = NO_BYTES;
  /** Where the next message starts in `head`. */
  private at = 0;
  private readonly later: Buffer[] = [];
  private available = 0;

  push(chunk: Buffer): void {
    if (this.available === 0) this.startAt(chunk);
    else this.later.push(chunk);
    this.available += chunk.length;
  }

  /** The packets that open a connection have no type byte. */
  nextPacket(): Fields | undefined {
    return this.has(4) ? this.take(0, LONGEST.small) : undefined;
  }

  /** Until the client is `isTrusted`, only small messages are taken. */
  next(isTrusted: boolean): Message | undefined {
    if (!this.has(5)) return undefined;
    const type = String.fromCharCode(this.head[this.at]);
    const limit = LIMITS.get(type);
    if (limit === undefined)
      throw new Fatal(violation(`invalid frontend message type ${this.head[this.at]}`));
    const fields = this.take(1, isTrusted ? limit : LONGEST.small);
    return fields && { type, fields };
  }

  private take(lengthAt: number, limit: number): Fields | undefined {
    const length = this.head.readInt32BE(this.at + lengthAt);
    if (length < 4 || length - 4 > limit) throw new Fatal(violation('invalid message length'));
    const end = lengthAt + length;
    if (!this.has(end)) return undefined;
    const fields = new Fields(this.head, this.at + lengthAt + 4, this.at + end);
    this.at += end;
    this.available -= end;
    return fields;
  }

  /** Whether that many bytes have come. If so, they are in `head`. */
  private has(count: number): boolean {
    if (this.available < count) return false;
    if (this.head.length - this.at < count)
      this.startAt(Buffer.concat([this.head.subarray(this.at), ...this.later.splice(0)]));
    return true;
  }

  private startAt(head: Buffer): void {
    this.head = head;
    this.at = 0;
  }
}

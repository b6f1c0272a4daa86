const BLOCK = 64 * 1024;
/** Small enough to come from Node's pool, as most connections in tests say little. */
const FIRST_BLOCK = 4000;
const SMALL_BLOCKS = 4;
const NO_BYTES: Buffer = Buffer.alloc(0);

/** Below this length, copying ASCII in a loop beats a call into the runtime. */
const SHORT_TEXT = 48;

/** Builds messages one after another in a buffer that grows. */
export class MessageWriter {
  private buffer = NO_BYTES;
  /** What lies before `start` has been taken, and is no longer ours to change. */
  private start = 0;
  private blocksUsed = 0;
  private at = 0;
  /** Counted from `start`: where the open message's length goes, or -1. */
  private open = -1;

  get length(): number {
    return this.at - this.start;
  }

  begin(type: string): this {
    this.dropOpenMessage();
    this.open = this.byte(type.charCodeAt(0)).length;
    return this.int32(0);
  }

  end(): void {
    putInt32(this.buffer, this.start + this.open, this.length - this.open);
    this.open = -1;
  }

  byte(value: number): this {
    this.reserve(1)[this.at++] = value;
    return this;
  }

  /** Like `int32`, it takes signed and unsigned values alike. */
  int16(value: number): this {
    const buffer = this.reserve(2);
    buffer[this.at++] = value >> 8;
    buffer[this.at++] = value;
    return this;
  }

  int32(value: number): this {
    const buffer = this.reserve(4);
    putInt32(buffer, this.at, value);
    this.at += 4;
    return this;
  }

  int64(value: number | bigint): this {
    this.at = this.reserve(8).writeBigInt64BE(BigInt.asIntN(64, BigInt(value)), this.at);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    this.reserve(bytes.length).set(bytes, this.at);
    this.at += bytes.length;
    return this;
  }

  text(text: string): this {
    const { length } = text;
    const buffer = this.reserve(length < BLOCK ? 3 * length : Buffer.byteLength(text));
    let ascii = 0;
    if (length < SHORT_TEXT)
      for (; ascii < length; ascii++) {
        const code = text.charCodeAt(ascii);
        if (code >= 0x80) break;
        buffer[this.at + ascii] = code;
      }
    this.at += ascii === length ? length : buffer.write(text, this.at);
    return this;
  }

  string(text: string): this {
    return this.text(text).byte(0);
  }

  /** Leaves room for the length of a value. `endValue` takes the result. */
  beginValue(): number {
    return this.int32(0).length;
  }

  endValue(mark: number): void {
    putInt32(this.buffer, this.start + mark - 4, this.length - mark);
  }

  /** Gives a copy of the whole messages that `write` adds. */
  copyOf(write: () => void): Uint8Array {
    this.dropOpenMessage();
    const before = this.length;
    write();
    return new Uint8Array(this.buffer.subarray(this.start + before, this.at));
  }

  /** Adds whole messages. */
  messages(bytes: Uint8Array): void {
    this.dropOpenMessage();
    this.bytes(bytes);
  }

  /** The finished messages. */
  take(): Buffer {
    this.dropOpenMessage();
    const taken = this.buffer.subarray(this.start, this.at);
    this.start = this.at;
    if (this.buffer.length > 4 * BLOCK) this.moveTo(NO_BYTES, 0);
    return taken;
  }

  /** A message that was begun and not ended was cut short by an error. */
  private dropOpenMessage(): void {
    if (this.open >= 0) this.at = this.start + this.open - 1;
    this.open = -1;
  }

  private reserve(count: number): Buffer {
    if (this.at + count <= this.buffer.length) return this.buffer;
    const { length } = this;
    const block = this.blocksUsed++ < SMALL_BLOCKS ? FIRST_BLOCK : BLOCK;
    const larger = Buffer.allocUnsafe(Math.max(block, 2 * length + count));
    this.buffer.copy(larger, 0, this.start, this.at);
    this.moveTo(larger, length);
    return larger;
  }

  private moveTo(buffer: Buffer, length: number): void {
    this.buffer = buffer;
    this.start = 0;
    this.at = length;
  }
}

/** As `writeInt32BE`, without its checks. */
function putInt32(buffer: Buffer, at: number, value: number): void {
  buffer[at] = value >> 24;
  buffer[at + 1] = value >> 16;
  buffer[at + 2] = value >> 8;
  buffer[at + 3] = value;
}

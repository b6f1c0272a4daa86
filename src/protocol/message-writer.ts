const BLOCK = 64 * 1024;

/** Below this length, copying ASCII in a loop beats a call into the runtime. */
const SHORT_TEXT = 24;

/** Builds messages one after another in a buffer that grows. */
export class MessageWriter {
  private buffer: Buffer = Buffer.alloc(0);
  /** What lies before `start` has been taken, and is no longer ours to change. */
  private start = 0;
  private at = 0;
  /** Counted from `start`: where the open message's length goes, or -1. */
  private open = -1;

  get length(): number {
    return this.at - this.start;
  }

  /** Any message that was begun and not ended is dropped, as it was cut short by an error. */
  begin(type: string): this {
    if (this.open >= 0) this.at = this.start + this.open - 1;
    this.open = this.byte(type.charCodeAt(0)).length;
    return this.int32(0);
  }

  end(): void {
    this.buffer.writeInt32BE(this.length - this.open, this.start + this.open);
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
    this.at = this.reserve(4).writeInt32BE(value | 0, this.at);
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
      for (let code; ascii < length && (code = text.charCodeAt(ascii)) < 0x80; ascii++) buffer[this.at + ascii] = code;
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
    this.buffer.writeInt32BE(this.length - mark, this.start + mark - 4);
  }

  /** The finished messages. */
  take(): Buffer {
    if (this.open >= 0) this.at = this.start + this.open - 1;
    this.open = -1;
    const taken = this.buffer.subarray(this.start, this.at);
    this.start = this.at;
    if (this.buffer.length > 4 * BLOCK) [this.buffer, this.start, this.at] = [Buffer.alloc(0), 0, 0];
    return taken;
  }

  private reserve(count: number): Buffer {
    if (this.at + count <= this.buffer.length) return this.buffer;
    const { length } = this;
    const larger = Buffer.allocUnsafe(Math.max(BLOCK, 2 * length + count));
    this.buffer.copy(larger, 0, this.start, this.at);
    [this.start, this.at] = [0, length];
    return (this.buffer = larger);
  }
}

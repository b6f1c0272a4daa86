const WORD = 2 ** 32;

/** Spreads a seed over 64 bits, by SplitMix64. */
function scramble(seed: bigint): bigint {
  let mixed = BigInt.asUintN(64, seed);
  mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 30n)) * 0xbf58476d1ce4e5b9n);
  mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
  return mixed ^ (mixed >> 31n);
}

/**
 * Blackman and Vigna's xoroshiro128**, seeded as PostgreSQL seeds it, so that `setseed` gives the
 * same numbers in both. Each 64-bit word is kept as two halves, to spare bigints.
 */
class RandomStream {
  private readonly state = new Uint32Array(4);
  private readonly output = new Uint32Array(2);
  private readonly marked = new Uint32Array(4);

  constructor() {
    for (let i = 0; i < 4; i++) this.state[i] = Math.random() * WORD;
  }

  /** Seeds the stream with a `fraction` from -1 to 1. */
  restart(fraction: number, offset = 0n): void {
    const start = BigInt(Math.trunc((2 ** 52 - 1) * fraction)) + offset;
    for (const i of [0, 1]) {
      const word = scramble(start + BigInt(i + 1) * 0x9e3779b97f4a7c15n);
      this.state.set([Number(word >> 32n), Number(BigInt.asUintN(32, word))], 2 * i);
    }
  }

  /** Saves the stream's position, for `rewind`. */
  mark(): void {
    for (let i = 0; i < 4; i++) this.marked[i] = this.state[i];
  }

  rewind(): void {
    this.state.set(this.marked);
  }

  /** A number in [0, 1). */
  next(): number {
    this.advance();
    return (this.output[0] * 2 ** 20 + (this.output[1] >>> 12)) / 2 ** 52;
  }

  /** A whole number from 0 to `limit`, which is below 2 ** 64. */
  upTo(limit: bigint): bigint {
    if (limit === 0n) return limit;
    const surplus = BigInt(64 - limit.toString(2).length);
    for (;;) {
      this.advance();
      const drawn = ((BigInt(this.output[0]) << 32n) | BigInt(this.output[1])) >> surplus;
      if (drawn <= limit) return drawn;
    }
  }

  private advance(): void {
    const { state, output } = this;
    const high = state[0];
    const low = state[1];
    const fiveHigh = (high * 5 + Math.floor((low * 5) / WORD)) | 0;
    const fiveLow = (low * 5) | 0;
    const turnedLow = ((fiveLow << 7) | (fiveHigh >>> 25)) >>> 0;
    output[0] = ((fiveHigh << 7) | (fiveLow >>> 25)) * 9 + Math.floor((turnedLow * 9) / WORD);
    output[1] = turnedLow * 9;
    const mixedHigh = high ^ state[2];
    const mixedLow = low ^ state[3];
    state[0] = ((high << 24) | (low >>> 8)) ^ mixedHigh ^ ((mixedHigh << 16) | (mixedLow >>> 16));
    state[1] = ((low << 24) | (high >>> 8)) ^ mixedLow ^ (mixedLow << 16);
    state[2] = (mixedLow << 5) | (mixedHigh >>> 27);
    state[3] = (mixedHigh << 5) | (mixedLow >>> 27);
  }
}

/**
 * The stream behind `random()`, with a second one for what `setseed` must not repeat, such as
 * UUIDs.
 */
export class RandomGenerator extends RandomStream {
  readonly aside = new RandomStream();

  /** Makes every random result of the connection repeatable. */
  seed(fraction: number): void {
    this.restart(fraction);
    this.aside.restart(fraction, 2n ** 62n);
  }

  override mark(): void {
    super.mark();
    this.aside.mark();
  }

  override rewind(): void {
    super.rewind();
    this.aside.rewind();
  }
}

/**
 * The unevaluated sum of two doubles, good for about 32 digits. `high` alone is the nearest double.
 */
export class Wide {
  constructor(
    readonly high: number,
    readonly low = 0,
  ) {}

  /** The exact sum of two doubles. */
  static sum(a: number, b: number): Wide {
    const high = a + b;
    const fromB = high - a;
    return new Wide(high, a - (high - fromB) + (b - fromB));
  }

  /** The exact product of two doubles below 2 ** 996. */
  static product(a: number, b: number): Wide {
    const high = a * b;
    const aTop = topHalf(a);
    const bTop = topHalf(b);
    return new Wide(
      high,
      aTop * bTop - high + aTop * (b - bTop) + (a - aTop) * bTop + (a - aTop) * (b - bTop),
    );
  }

  negate(): Wide {
    return new Wide(-this.high, -this.low);
  }

  add(other: Wide): Wide {
    const { high, low } = Wide.sum(this.high, other.high);
    return Wide.sum(high, low + this.low + other.low);
  }

  subtract(other: Wide): Wide {
    return this.add(other.negate());
  }

  multiply(other: Wide): Wide {
    const { high, low } = Wide.product(this.high, other.high);
    return Wide.sum(high, low + this.high * other.low + this.low * other.high);
  }

  divide(other: Wide): Wide {
    const estimate = this.high / other.high;
    return Wide.sum(estimate, this.subtract(other.times(estimate)).high / other.high);
  }

  plus(other: number): Wide {
    return this.add(new Wide(other));
  }

  times(other: number): Wide {
    return this.multiply(new Wide(other));
  }

  over(other: number): Wide {
    return this.divide(new Wide(other));
  }
}

/** A double's 26 most significant bits. A product of two such halves is exact. */
function topHalf(value: number): number {
  const spread = value * 134217729;
  return spread - (spread - value);
}

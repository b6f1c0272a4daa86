/**
 * Arithmetic on `Int8` values that are too large for a double. `BigInt(number)` and
 * `Number(bigint)` are calls into V8's runtime, but it compiles arithmetic between the cells of a
 * `BigInt64Array` to single instructions. So operands go into two cells, and a second view of the
 * same bytes converts them to and from doubles.
 */
import type { Int8 } from './value.js';

/** Whether a result fits in 64 bits, by its estimate in doubles. The margin exceeds any error. */
function surelyFits(estimate: number): boolean {
  return Math.abs(estimate) < 9.223e18;
}

interface Operations {
  // These three return `undefined` if the result may have overflowed.
  machineSum(a: Int8, b: Int8): Int8 | undefined;
  machineDifference(a: Int8, b: Int8): Int8 | undefined;
  machineProduct(a: Int8, b: Int8): Int8 | undefined;
  // The divisor must be positive.
  machineQuotient(a: Int8, divisor: Int8): Int8;
  machineRemainder(a: Int8, divisor: Int8): Int8;
  machineAnd(a: Int8, b: Int8): Int8;
  machineOr(a: Int8, b: Int8): Int8;
  machineXor(a: Int8, b: Int8): Int8;
  // Only the low six bits of a count matter, as only the low five do to JavaScript's own shifts.
  machineShiftLeft(a: Int8, count: number): Int8;
  machineShiftRight(a: Int8, count: number): Int8;
}

/**
 * The operations are closures so that the cells can be locals, which V8 treats as constants. A
 * module's constants become variables in the bundle, and cost twice as much to use.
 */
function operations(): Operations {
  const cells = new BigInt64Array(2);
  const words = new Int32Array(cells.buffer);
  /** Which of a cell's two words is the less significant. */
  const LOW = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;

  function load(cell: number, value: Int8): void {
    if (typeof value === 'bigint') cells[cell] = value;
    else {
      words[2 * cell + LOW] = value;
      words[2 * cell + 1 - LOW] = Math.floor(value / 2 ** 32);
    }
  }

  /** The double that is nearest to a cell. */
  function nearest(cell: number): number {
    return words[2 * cell + 1 - LOW] * 2 ** 32 + (words[2 * cell + LOW] >>> 0);
  }

  /** The first cell, in its canonical form. */
  function result(): Int8 {
    const value = nearest(0);
    return Math.abs(value) < 2 ** 53 ? value : cells[0];
  }

  function machineSum(a: Int8, b: Int8): Int8 | undefined {
    load(0, a);
    load(1, b);
    if (!surelyFits(nearest(0) + nearest(1))) return undefined;
    cells[0] += cells[1];
    return result();
  }

  function machineDifference(a: Int8, b: Int8): Int8 | undefined {
    load(0, a);
    load(1, b);
    if (!surelyFits(nearest(0) - nearest(1))) return undefined;
    cells[0] -= cells[1];
    return result();
  }

  function machineProduct(a: Int8, b: Int8): Int8 | undefined {
    load(0, a);
    load(1, b);
    if (!surelyFits(nearest(0) * nearest(1))) return undefined;
    cells[0] *= cells[1];
    return result();
  }

  function machineQuotient(a: Int8, divisor: Int8): Int8 {
    load(0, a);
    load(1, divisor);
    cells[0] /= cells[1];
    return result();
  }

  function machineRemainder(a: Int8, divisor: Int8): Int8 {
    load(0, a);
    load(1, divisor);
    cells[0] %= cells[1];
    return result();
  }

  function machineAnd(a: Int8, b: Int8): Int8 {
    load(0, a);
    load(1, b);
    words[0] &= words[2];
    words[1] &= words[3];
    return result();
  }

  function machineOr(a: Int8, b: Int8): Int8 {
    load(0, a);
    load(1, b);
    words[0] |= words[2];
    words[1] |= words[3];
    return result();
  }

  function machineXor(a: Int8, b: Int8): Int8 {
    load(0, a);
    load(1, b);
    words[0] ^= words[2];
    words[1] ^= words[3];
    return result();
  }

  function machineShiftLeft(a: Int8, count: number): Int8 {
    load(0, a);
    const low = words[LOW];
    const high = words[1 - LOW];
    const isWholeWord = (count & 32) !== 0;
    words[1 - LOW] = isWholeWord ? low << count : (high << count) | ((low >>> 1) >>> ~count);
    words[LOW] = isWholeWord ? 0 : low << count;
    return result();
  }

  function machineShiftRight(a: Int8, count: number): Int8 {
    load(0, a);
    const low = words[LOW];
    const high = words[1 - LOW];
    const isWholeWord = (count & 32) !== 0;
    words[LOW] = isWholeWord ? high >> count : (low >>> count) | ((high << 1) << ~count);
    words[1 - LOW] = isWholeWord ? high >> 31 : high >> count;
    return result();
  }

  return {
    machineSum,
    machineDifference,
    machineProduct,
    machineQuotient,
    machineRemainder,
    machineAnd,
    machineOr,
    machineXor,
    machineShiftLeft,
    machineShiftRight,
  };
}

export const {
  machineSum,
  machineDifference,
  machineProduct,
  machineQuotient,
  machineRemainder,
  machineAnd,
  machineOr,
  machineXor,
  machineShiftLeft,
  machineShiftRight,
} = operations();

import type { Native } from '../../catalog/native.js';
import { js, type Code } from '../../codegen/code.js';
import {
  addInt8,
  checkedInt2,
  checkedInt4,
  checkedInt8,
  divideWhole,
  greatestCommonDivisor,
  int2Overflow,
  int4Overflow,
  MAX_SAFE,
  multiplyInt8,
  multiplyWhole,
  remainderWhole,
  subtractInt8,
  toInt8,
} from '../../types/integer.js';
import type { Int8 } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import { cast, fn, inlined, operator, type Declarations, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';

type Width = 2 | 4 | 8;
const WIDTHS: readonly Width[] = [2, 4, 8];
const CHECKS: Record<Width, (value: Int8) => Int8> = { 2: checkedInt2, 4: checkedInt4, 8: checkedInt8 };

interface Arithmetic {
  readonly add: Native;
  readonly subtract: Native;
  readonly multiply: Native;
  readonly divide: Native;
  readonly remainder: Native;
}

/** For int2 and int4, whose results a double holds well enough to tell whether they fit. */
function narrowArithmetic(width: 2 | 4): Arithmetic {
  const check = CHECKS[width];
  const checked = (run: (a: number, b: number) => number, symbol: Code): Native =>
    inlined(
      (a: number, b: number) => check(run(a, b)),
      ([a, b], locals) => {
        const result = locals.add();
        const computed = js`(${result} = ${a} ${symbol} ${b})`;
        return width === 4
          ? js`((${computed} | 0) === ${result} ? ${result} | 0 : ${int4Overflow}())`
          : js`(${computed} << 16 >> 16 === ${result} ? ${result} | 0 : ${int2Overflow}())`;
      },
    );
  const divide = (a: number, b: number): Int8 => check(divideWhole(a, b));
  return {
    add: checked((a, b) => a + b, js`+`),
    subtract: checked((a, b) => a - b, js`-`),
    multiply: checked((a, b) => a * b, js`*`),
    divide: inlined(divide, ([a, b]) => js`(${b} > 0 ? ${a} / ${b} | 0 : ${divide}(${a}, ${b}))`),
    remainder: inlined(remainderWhole, ([a, b]) => js`(${b} > 0 ? ${a} % ${b} | 0 : ${remainderWhole}(${a}, ${b}))`),
  };
}

function bothNumbers(a: Code, b: Code): Code {
  return js`typeof ${a} === 'number' && typeof ${b} === 'number'`;
}

/** Doubles do the work while the result is safe. Adding 0 turns -0 into 0. */
function wideArithmetic(): Arithmetic {
  const checked = (run: (a: Int8, b: Int8) => Int8, compute: (a: Code, b: Code) => Code): Native =>
    inlined(run, ([a, b], locals) => {
      const result = locals.add();
      const isSafe = js`(${result} = ${compute(a, b)}) <= ${MAX_SAFE} && ${result} >= ${-MAX_SAFE}`;
      return js`(${bothNumbers(a, b)} && ${isSafe} ? ${result} : ${run}(${a}, ${b}))`;
    });
  const dividing = (run: (a: Int8, b: Int8) => Int8, compute: (a: Code, b: Code) => Code): Native =>
    inlined(run, ([a, b]) => js`(${bothNumbers(a, b)} && ${b} !== 0 ? ${compute(a, b)} : ${run}(${a}, ${b}))`);
  return {
    add: checked(addInt8, (a, b) => js`${a} + ${b}`),
    subtract: checked(subtractInt8, (a, b) => js`${a} - ${b}`),
    multiply: checked(multiplyInt8, (a, b) => js`${a} * ${b} + 0`),
    divide: dividing(
      (a, b) => checkedInt8(divideWhole(a, b)),
      (a, b) => js`Math.trunc(${a} / ${b}) + 0`,
    ),
    // On doubles, `%` is a slow library call.
    remainder: dividing(remainderWhole, (a, b) => js`${a} - Math.trunc(${a} / ${b}) * ${b}`),
  };
}

function arithmeticOf(width: Width): Arithmetic {
  return width === 8 ? wideArithmetic() : narrowArithmetic(width);
}

function binaryOperators(left: Width, right: Width): Declarations {
  const width = left > right ? left : right;
  const prefix = left === right ? `int${left}` : `int${left}${right}`;
  const rest = `(int${left}, int${right}) int${width}`;
  const { add, subtract, multiply, divide } = arithmeticOf(width);
  return [
    operator('+', `${prefix}pl${rest}`, add),
    operator('-', `${prefix}mi${rest}`, subtract),
    operator('*', `${prefix}mul${rest}`, multiply),
    operator('/', `${prefix}div${rest}`, divide),
    comparisons(prefix, `int${left}`, `int${right}`, { nativeOrder: true }),
    threeWayComparison(`bt${prefix}cmp`, `int${left}`, `int${right}`),
    left === right
      ? []
      : cast(
          `int${left}`,
          `int${right}`,
          left < right ? 'implicit' : 'assignment',
          left < right ? UNCHANGED : CHECKS[right],
        ),
  ];
}

/** A conversion between types that share a representation, where PostgreSQL needs a function. */
export const UNCHANGED: Native = inlined(
  (value: unknown) => value,
  ([value]) => value,
);

const WORD = 2 ** 32;
/** `**` is a slow library call. */
const POWERS_OF_TWO = Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);

/** A bitwise operation on safe integers, as one on their high words and one on their low words. */
function byWords(operate: (a: number, b: number) => number, a: number, b: number): Int8 {
  if ((a | 0) === a && (b | 0) === b) return operate(a, b);
  return toInt8(operate(Math.floor(a / WORD), Math.floor(b / WORD)) * WORD + (operate(a, b) >>> 0));
}

function shiftInt8Left(a: Int8, count: number): Int8 {
  const shifted = typeof a === 'number' ? a * POWERS_OF_TWO[count & 63] : Infinity;
  return Math.abs(shifted) <= MAX_SAFE ? shifted : toInt8(BigInt.asIntN(64, BigInt(a) << BigInt(count & 63)));
}

function bitwiseOperators(width: Width): Declarations {
  const type = `int${width}`;
  const logical = (
    symbol: string,
    name: string,
    code: Code,
    small: (a: number, b: number) => number,
    large: (a: bigint, b: bigint) => bigint,
  ): Declarations => {
    const run = (a: Int8, b: Int8): Int8 =>
      typeof a === 'number' && typeof b === 'number' ? byWords(small, a, b) : toInt8(large(BigInt(a), BigInt(b)));
    return [
      operator(
        symbol,
        `${type}${name}(${type}, ${type}) ${type}`,
        width === 8 ? run : inlined(run, ([a, b]) => js`(${a} ${code} ${b})`),
      ),
    ];
  };
  const spareBits = 32 - 8 * width;
  const shiftLeft =
    width === 8 ? shiftInt8Left : (a: number, count: number) => ((a << count) << spareBits) >> spareBits;
  const shiftRight = (a: Int8, count: number): Int8 =>
    typeof a === 'number' ? Math.floor(a / POWERS_OF_TWO[count & 63]) : toInt8(a >> BigInt(count & 63));
  return [
    logical(
      '&',
      'and',
      js`&`,
      (a, b) => a & b,
      (a, b) => a & b,
    ),
    logical(
      '|',
      'or',
      js`|`,
      (a, b) => a | b,
      (a, b) => a | b,
    ),
    logical(
      '#',
      'xor',
      js`^`,
      (a, b) => a ^ b,
      (a, b) => a ^ b,
    ),
    operator('~', `${type}not(${type}) ${type}`, (a: Int8) => subtractInt8(-1, a)),
    operator('<<', `${type}shl(${type}, int4) ${type}`, shiftLeft),
    operator(
      '>>',
      `${type}shr(${type}, int4) ${type}`,
      width === 8 ? shiftRight : (a: number, count: number) => a >> count,
    ),
  ];
}

function ownFunctions(width: Width): Declarations {
  const type = `int${width}`;
  const check = CHECKS[width];
  const abs = (a: Int8): Int8 => (a < 0 ? check(-a) : a);
  const { remainder } = arithmeticOf(width);
  return [
    operator('%', `${type}mod(${type}, ${type}) ${type}`, remainder),
    fn(`mod(${type}, ${type}) ${type}`, remainder),
    operator('-', `${type}um(${type}) ${type}`, (a: Int8) => check(-a)),
    operator('+', `${type}up(${type}) ${type}`, UNCHANGED),
    operator('@', `${type}abs(${type}) ${type}`, abs),
    fn(`abs(${type}) ${type}`, abs),
    bitwiseOperators(width),
    extremes(type, type),
  ];
}

function int4AndInt8Functions(width: 4 | 8): Declarations {
  const type = `int${width}`;
  const check = CHECKS[width];
  const inBase = (radix: number) => (a: Int8) => (a < 0 ? BigInt.asUintN(8 * width, BigInt(a)) : a).toString(radix);
  const leastCommonMultiple = (a: Int8, b: Int8): Int8 => {
    if (a === 0 || b === 0) return 0;
    const product = multiplyWhole(divideWhole(a, greatestCommonDivisor(a, b)), b);
    return check(product < 0 ? -product : product);
  };
  return [
    fn(`gcd(${type}, ${type}) ${type}`, (a: Int8, b: Int8) => check(greatestCommonDivisor(a, b))),
    fn(`lcm(${type}, ${type}) ${type}`, leastCommonMultiple),
    fn(`${type}inc(${type}) ${type}`, (a: Int8) => check(addInt8(a, 1))),
    fn(`to_bin(${type}) text`, inBase(2)),
    fn(`to_oct(${type}) text`, inBase(8)),
    fn(`to_hex(${type}) text`, inBase(16)),
  ];
}

export const integers: Family = () => [
  WIDTHS.map((left) => [ownFunctions(left), WIDTHS.map((right) => binaryOperators(left, right))]),
  int4AndInt8Functions(4),
  int4AndInt8Functions(8),
];

import type { Native } from '../../catalog/native.js';
import { js, type Code } from '../../codegen/code.js';
import {
  addInt8,
  checkedInt2,
  checkedInt4,
  checkedInt8,
  divideInt8,
  divideWhole,
  greatestCommonDivisor,
  int2Overflow,
  int4Overflow,
  MAX_SAFE,
  multiplyInt8,
  multiplyWhole,
  remainderInt8,
  remainderWhole,
  subtractInt8,
} from '../../types/integer.js';
import {
  machineAnd,
  machineOr,
  machineShiftLeft,
  machineShiftRight,
  machineXor,
} from '../../types/machine-integers.js';
import type { Int8 } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import {
  cast,
  fn,
  inlined,
  operator,
  type Declaration,
  type Declarations,
  type Family,
} from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';

type Width = 2 | 4 | 8;
const WIDTHS: readonly Width[] = [2, 4, 8];
const CHECKS: Record<Width, (value: Int8) => Int8> = {
  2: checkedInt2,
  4: checkedInt4,
  8: checkedInt8,
};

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
    remainder: inlined(
      remainderWhole,
      ([a, b]) => js`(${b} > 0 ? ${a} % ${b} | 0 : ${remainderWhole}(${a}, ${b}))`,
    ),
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
    inlined(
      run,
      ([a, b]) => js`(${bothNumbers(a, b)} && ${b} !== 0 ? ${compute(a, b)} : ${run}(${a}, ${b}))`,
    );
  return {
    add: checked(addInt8, (a, b) => js`${a} + ${b}`),
    subtract: checked(subtractInt8, (a, b) => js`${a} - ${b}`),
    multiply: checked(multiplyInt8, (a, b) => js`${a} * ${b} + 0`),
    divide: dividing(divideInt8, (a, b) => js`Math.trunc(${a} / ${b}) + 0`),
    // On doubles, `%` is a slow library call.
    remainder: dividing(remainderInt8, (a, b) => js`${a} - Math.trunc(${a} / ${b}) * ${b}`),
  };
}

function arithmeticOf(width: Width): Arithmetic {
  return width === 8 ? wideArithmetic() : narrowArithmetic(width);
}

function narrowing(width: Width): Native {
  const check = CHECKS[width];
  if (width !== 4) return { run: check };
  return inlined(
    check,
    ([a]) => js`typeof ${a} === 'number' && (${a} | 0) === ${a} ? ${a} | 0 : ${check}(${a})`,
  );
}

function integerCast(from: Width, to: Width): Declaration {
  if (from < to) return cast(`int${from}`, `int${to}`, 'implicit', UNCHANGED);
  return cast(`int${from}`, `int${to}`, 'assignment', narrowing(to));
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
    left === right ? [] : integerCast(left, right),
  ];
}

/** A conversion between types that share a representation, where PostgreSQL needs a function. */
export const UNCHANGED: Native = inlined(
  (value: unknown) => value,
  ([value]) => value,
);

const WORD = 2 ** 32;

interface Bitwise {
  readonly and: Native;
  readonly or: Native;
  readonly xor: Native;
  readonly shiftLeft: Native;
  readonly shiftRight: Native;
}

function narrowBitwise(width: 2 | 4): Bitwise {
  const spare = 32 - 8 * width;
  return {
    and: inlined(machineAnd, ([a, b]) => js`${a} & ${b}`),
    or: inlined(machineOr, ([a, b]) => js`${a} | ${b}`),
    xor: inlined(machineXor, ([a, b]) => js`${a} ^ ${b}`),
    shiftLeft: inlined(
      (a: number, count: number) => ((a << count) << spare) >> spare,
      ([a, count]) => js`${a} << ${count} << ${spare} >> ${spare}`,
    ),
    shiftRight: inlined(
      (a: number, count: number) => a >> count,
      ([a, count]) => js`${a} >> ${count}`,
    ),
  };
}

/** Doubles do the work for safe integers that are not negative, as a high word and a low word. */
function wideBitwise(): Bitwise {
  const logical = (run: (a: Int8, b: Int8) => Int8, symbol: Code): Native =>
    inlined(run, ([a, b]) => {
      const byWords = js`(${a} / ${WORD} ${symbol} ${b} / ${WORD}) * ${WORD} + ((${a} ${symbol} ${b}) >>> 0)`;
      return js`${bothNumbers(a, b)} && ${a} >= 0 && ${b} >= 0 ? ${byWords} : ${run}(${a}, ${b})`;
    });
  const isShort = (a: Code, count: Code): Code =>
    js`typeof ${a} === 'number' && ${count} >= 0 && ${count} < 31`;
  return {
    and: logical(machineAnd, js`&`),
    or: logical(machineOr, js`|`),
    xor: logical(machineXor, js`^`),
    shiftLeft: inlined(machineShiftLeft, ([a, count], locals) => {
      const result = locals.add();
      const isSafe = js`Math.abs(${result} = ${a} * (1 << ${count})) <= ${MAX_SAFE}`;
      return js`${isShort(a, count)} && ${isSafe} ? ${result} : ${machineShiftLeft}(${a}, ${count})`;
    }),
    shiftRight: inlined(
      machineShiftRight,
      ([a, count]) =>
        js`${isShort(a, count)} ? Math.floor(${a} / (1 << ${count})) : ${machineShiftRight}(${a}, ${count})`,
    ),
  };
}

function bitwiseOperators(width: Width): Declarations {
  const type = `int${width}`;
  const { and, or, xor, shiftLeft, shiftRight } =
    width === 8 ? wideBitwise() : narrowBitwise(width);
  return [
    operator('&', `${type}and(${type}, ${type}) ${type}`, and),
    operator('|', `${type}or(${type}, ${type}) ${type}`, or),
    operator('#', `${type}xor(${type}, ${type}) ${type}`, xor),
    operator('~', `${type}not(${type}) ${type}`, (a: Int8) => subtractInt8(-1, a)),
    operator('<<', `${type}shl(${type}, int4) ${type}`, shiftLeft),
    operator('>>', `${type}shr(${type}, int4) ${type}`, shiftRight),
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
  const inBase = (radix: number) => (a: Int8) =>
    (a < 0 ? BigInt.asUintN(8 * width, BigInt(a)) : a).toString(radix);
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

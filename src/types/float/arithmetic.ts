import { divisionByZero, outOfRange } from '../data-errors.js';

export function floatOverflow(): never {
  throw outOfRange('value out of range: overflow');
}

export function floatUnderflow(): never {
  throw outOfRange('value out of range: underflow');
}

export function isInfinite(value: number): boolean {
  return Math.abs(value) === Infinity;
}

// Each check takes the result of an operation with its operands, and refuses an infinity or zero
// that they do not explain.

export function checkedSum(result: number, a: number, b: number): number {
  return isInfinite(result) && !isInfinite(a) && !isInfinite(b) ? floatOverflow() : result;
}

export function checkedProduct(result: number, a: number, b: number): number {
  return result === 0 && a !== 0 && b !== 0 ? floatUnderflow() : checkedSum(result, a, b);
}

export function checkedQuotient(result: number, a: number, b: number): number {
  if (b === 0 && !Number.isNaN(a)) throw divisionByZero();
  return result === 0 && a !== 0 && !isInfinite(b) ? floatUnderflow() : checkedSum(result, a, 0);
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

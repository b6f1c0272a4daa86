/**
 * Nested calls that are computed as one step, because the value between them would be costly to
 * make.
 */
import { FIRST_USER_OID } from '../../catalog/objects.js';
import { constant, join, js } from '../../codegen/code.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { maskedProduct, productRemainder } from '../../types/modular-arithmetic.js';
import { MAX_SCALE } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import type { Emitted, Emitter } from '../emitter.js';
import { emitAll } from './emit.js';

const MULTIPLICATIONS = ['int8mul', 'int84mul', 'int48mul'];
const ADDITIONS = ['int8pl', 'int84pl', 'int48pl'];

/** The arguments of `node`, if it calls a built-in with one of these names. */
function operandsOf(
  e: Emitter,
  node: Expression,
  names: readonly string[],
): readonly Expression[] | undefined {
  if (node.kind !== 'call' || node.routine >= FIRST_USER_OID) return undefined;
  return names.includes(e.catalog.get('routine', node.routine).name) ? node.args : undefined;
}

/**
 * Whether an operand can neither fail nor have an effect. Fusing evaluates it before the
 * multiplication, which may fail, instead of after.
 */
function isInert(e: Emitter, node: Expression): boolean {
  const [widened] = operandsOf(e, node, ['int8']) ?? [];
  if (widened?.type === TYPE.int4) return isInert(e, widened);
  return node.kind === 'constant' || node.kind === 'parameter' || node.kind === 'column';
}

/** `undefined` for a call that matches none of the patterns below. */
export function emitFused(e: Emitter, node: FunctionCall): Emitted | undefined {
  if (node.type === TYPE.int8) return emitModularProduct(e, node);
  return node.type === TYPE.numeric ? emitRoundedQuotient(e, node) : undefined;
}

/** `round(a / b, 2)`, as in most sums of money. */
function emitRoundedQuotient(e: Emitter, node: FunctionCall): Emitted | undefined {
  const [quotient, places] = operandsOf(e, node, ['round']) ?? [];
  const scale = places?.kind === 'constant' ? places.value : undefined;
  if (typeof scale !== 'number' || scale < 0 || scale > MAX_SCALE) return undefined;
  const operands = operandsOf(e, quotient, ['numeric_div']);
  return (
    operands &&
    e.strictly(emitAll(e, operands), ([a, b]) => js`${a}.divideAndRound(${b}, ${scale})`)
  );
}

/**
 * `(a * b + c) % m` or `(a * b + c) & m`, with or without `c`. Hashes and random number generators
 * multiply past 2^53, and the product need never become a bigint.
 */
function emitModularProduct(e: Emitter, node: FunctionCall): Emitted | undefined {
  const masking = operandsOf(e, node, ['int8and']);
  const [dividend, modulus] = masking ?? operandsOf(e, node, ['int8mod', 'mod']) ?? [];
  if (!dividend || !isInert(e, modulus)) return undefined;
  const [product, addend] = operandsOf(e, dividend, ADDITIONS) ?? [dividend];
  const factors = operandsOf(e, product, MULTIPLICATIONS);
  if (!factors || (addend && !isInert(e, addend))) return undefined;
  const operands = emitAll(e, [...factors, modulus, ...(addend ? [addend] : [])]);
  const args = [...operands.map(({ code }) => code), ...(addend ? [] : [constant(0)])];
  return {
    code: js`${masking ? maskedProduct : productRemainder}(${join(args)})`,
    nullable: operands.some(({ nullable }) => nullable),
  };
}

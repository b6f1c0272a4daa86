/**
 * Hashes and random number generators multiply past 2^53 and at once take a remainder. Computed as one step, the product
 * need never become a bigint.
 */
import { FIRST_USER_OID } from '../../catalog/objects.js';
import { constant, join, js } from '../../codegen/code.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { maskedProduct, productRemainder } from '../../types/modular-arithmetic.js';
import { TYPE } from '../../types/oids.js';
import type { Emitted, Emitter } from '../emitter.js';
import { emitAll } from './emit.js';

const MULTIPLICATIONS = ['int8mul', 'int84mul', 'int48mul'];
const ADDITIONS = ['int8pl', 'int84pl', 'int48pl'];

/** The arguments of a call of one of these built-ins. */
function operandsOf(e: Emitter, node: Expression, names: readonly string[]): readonly Expression[] | undefined {
  if (node.kind !== 'call' || node.type !== TYPE.int8 || node.routine >= FIRST_USER_OID) return undefined;
  return names.includes(e.catalog.get('routine', node.routine).name) ? node.args : undefined;
}

/** Whether nothing can tell that it was evaluated before the multiplication, which may fail, instead of after. */
function isInert(e: Emitter, node: Expression): boolean {
  const [widened] = operandsOf(e, node, ['int8']) ?? [];
  if (widened?.type === TYPE.int4) return isInert(e, widened);
  return node.kind === 'constant' || node.kind === 'parameter' || node.kind === 'column';
}

/** `(a * b + c) % m` or `(a * b + c) & m` on bigints, with or without `c`. It gives nothing for any other call. */
export function emitModularProduct(e: Emitter, node: FunctionCall): Emitted | undefined {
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

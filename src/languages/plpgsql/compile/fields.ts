import { FIRST_USER_OID } from '../../../catalog/objects.js';
import { objectArray } from '../../../codegen/arrays.js';
import { constant, js, type Code } from '../../../codegen/code.js';
import type { Expression } from '../../../tree/expression.js';
import { findExpression } from '../../../tree/walk.js';
import { RecordValue, type Shape } from '../../../types/value.js';
import type { Sql, Variable } from '../ast.js';
import { fitsAsItIs } from '../runtime/conversion.js';
import { nullRecord } from '../runtime/records.js';
import { ofType, siteValue, type Computed } from './expressions.js';
import type { Generator } from './generator.js';
import { emitExpression, tryInlining } from './inlining.js';

/** For a wider record, copying in a loop is faster and takes less code. */
const MOST_FIELDS_WRITTEN_OUT = 12;

/**
 * `variable.field := sql`, with the new record written out field by field. Returns undefined unless
 * the types of the variable and the value are known at compile time. `store` generates the general
 * assignment, which runs if the catalog has changed since.
 */
export function assignFieldInline(
  g: Generator,
  variable: Variable,
  field: string,
  sql: Sql,
  store: (computed: Computed) => Code,
): Code | undefined {
  return tryInlining(g, sql, (expression) => {
    const fixed = g.surroundings.fixedTypeOf(variable);
    const type = fixed && g.cx.type(fixed.type);
    if (type?.kind !== 'composite') return undefined;
    const shape = type as Shape;
    const slot = shape.fields.findIndex(({ name, dropped }) => name === field && !dropped);
    if (slot < 0 || shape.fields.length > MOST_FIELDS_WRITTEN_OUT) return undefined;
    const target = shape.fields[slot];
    if (!fitsAsItIs(expression, { type: target.type.oid, typmod: target.typmod })) return undefined;

    const value = g.locals.add('value');
    const replace = replaceField(g, g.slot(variable), shape, slot, value);
    const update = mayChangeCatalog(expression)
      ? js`if (${g.isFresh}) { ${replace} } else { ${store(ofType(value, expression))} }`
      : replace;
    return js`${g.at(sql, sql)};
      if (${g.isFresh}) { ${value} = ${emitExpression(g, sql, expression).code}; ${update} }
      else { ${store(siteValue(g, sql))} }`;
  });
}

function mayChangeCatalog(expression: Expression): boolean {
  const isUserCall = (node: Expression): boolean =>
    node.kind === 'call' && node.routine >= FIRST_USER_OID;
  return findExpression(expression, isUserCall) !== undefined;
}

function replaceField(g: Generator, record: Code, shape: Shape, slot: number, value: Code): Code {
  const old = g.locals.add('old');
  const values = shape.fields.map((_, i) => (i === slot ? value : js`${old}[${i}] ?? null`));
  return js`
    ${old} = (${record} ?? ${constant(nullRecord(shape))}).values;
    ${record} = new ${constant(RecordValue)}(${constant(shape)}, ${objectArray(g.locals, values)});`;
}

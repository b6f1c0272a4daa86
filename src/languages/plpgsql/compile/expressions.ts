import { constant, js, type Code } from '../../../codegen/code.js';
import { BOOLEAN } from '../../../tree/build.js';
import type { Typed } from '../../../tree/expression.js';
import { TYPE } from '../../../types/oids.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Sql } from '../ast.js';
import { Conversion, fitsAsItIs, textOf } from '../runtime/conversion.js';
import { ExpressionSite } from '../runtime/expression-site.js';
import type { Site } from '../runtime/site.js';
import { variablesOf, type Generator } from './generator.js';
import { emitExpression, fitted, mayGoStale, tryInlining } from './inlining.js';

export const INTEGER: Typed = { type: TYPE.int4, typmod: NO_TYPMOD };

/** Only a hint: both ways of calling an `ExpressionSite` serve any expression. */
const LIKELY_QUERY = /\bselect\b/i;

/** Code for a value whose type may not be known until it has run. */
export interface Computed {
  readonly value: Code;
  /**
   * Code for the value's type. Evaluate it straight after `value`, which may leave it in the frame.
   */
  readonly type: Code;
  readonly fixedType?: Typed;
}

export function ofType(value: Code, { type, typmod }: Typed): Computed {
  const fixedType = { type, typmod };
  return { value, type: constant(fixedType), fixedType };
}

/** For a function of the runtime that leaves its result's type in the frame. */
function ofFrameType(g: Generator, value: Code): Computed {
  return { value, type: js`${g.frame}.type` };
}

/**
 * Wraps the call of a site, so that a variable gives up ownership of its array if the SQL may have
 * kept a reference to it (see array-ownership.ts).
 */
export function minding(g: Generator, site: Site<unknown>, call: Code): Code {
  const variables = variablesOf(site.sql);
  return g.disowningAfter(
    call,
    variables,
    (variable, hadEffects) =>
      js`${constant(site)}.retains(${variables.indexOf(variable)}, ${hadEffects})`,
  );
}

export function siteValue(g: Generator, sql: Sql, owned: Code = js`false`): Computed {
  const site = new ExpressionSite(sql, g.surroundings);
  const args = js`${g.connection}, ${g.frame}, ${g.valuesFor(sql)}, ${owned}`;
  const call = LIKELY_QUERY.test(sql.text)
    ? js`${constant(site)}.start(${args}).run()`
    : js`${constant(site)}.value(${args})`;
  return ofFrameType(g, minding(g, site, call));
}

/** An expression's value in whatever type it has. */
export function compute(g: Generator, sql: Sql): Computed {
  const computed =
    tryInlining(g, sql, (expression) => {
      const inlined = ofType(emitExpression(g, sql, expression).code, expression);
      if (!mayGoStale(g, sql, expression)) return inlined;
      return ofFrameType(
        g,
        js`${g.isFresh} ? (${g.frame}.type = ${inlined.type}, ${inlined.value}) : ${siteValue(g, sql).value}`,
      );
    }) ?? siteValue(g, sql);
  return { ...computed, value: js`(${g.at(sql, sql)}, ${computed.value})` };
}

/** An expression's value, converted as for a scalar variable of this type. */
export function computeAs(g: Generator, sql: Sql, to: Typed): Code {
  const bySite = (): Code => converted(g, siteValue(g, sql), to);
  const value = tryInlining(g, sql, (expression) => {
    const result = fitted(g, expression, to);
    if (!result) return undefined;
    const { code } = emitExpression(g, sql, result);
    return mayGoStale(g, sql, result) ? js`${g.isFresh} ? ${code} : ${bySite()}` : code;
  });
  return js`(${g.at(sql, sql)}, ${value ?? bySite()})`;
}

export function converted(g: Generator, { value, type, fixedType }: Computed, to: Typed): Code {
  if (fixedType && fitsAsItIs(fixedType, to)) return value;
  const target = constant({ type: to.type, typmod: to.typmod });
  return js`${constant(new Conversion())}.convert(${g.connection}, ${value}, ${type}, ${target})`;
}

/** Null counts as false. */
export function condition(g: Generator, sql: Sql): Code {
  return js`${computeAs(g, sql, BOOLEAN)} === true`;
}

/**
 * An expression's value as its type's output function prints it, which is not always what a cast to
 * text gives.
 */
export function computeText(g: Generator, sql: Sql): Code {
  const { value, type } = compute(g, sql);
  return js`${textOf}(${g.connection}, ${value}, ${type})`;
}

import { coerce } from '../../../analyze/coerce.js';
import { sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { compileExpression } from '../../../execute/evaluate.js';
import { Guarded } from '../../../execute/sharing/guarded.js';
import { parameterOf } from '../../../tree/build.js';
import type { Typed } from '../../../tree/expression.js';
import type { Environment } from '../../../types/environment.js';
import { TYPE } from '../../../types/oids.js';
import { writeValue } from '../../../types/text-io.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Row, Value } from '../../../types/value.js';

/** The type of a null that stands in for a missing value. */
export const UNKNOWN: Typed = { type: TYPE.unknown, typmod: NO_TYPMOD };
export const TEXT: Typed = { type: TYPE.text, typmod: NO_TYPMOD };
export const RECORD: Typed = { type: TYPE.record, typmod: NO_TYPMOD };

export function fitsAsItIs(from: Typed, to: Typed): boolean {
  return from.type === to.type && (to.typmod === NO_TYPMOD || to.typmod === from.typmod);
}

export function textOf(env: Environment, value: Value, { type }: Typed): string | null {
  return type === TYPE.text ? (value as string | null) : writeValue(env.type(type), value, env);
}

interface KnownCast {
  readonly from: Typed;
  readonly to: Typed;
  readonly cast: Guarded<(cx: ExecutionContext, parameters: Row) => Value>;
}

const MOST_CASTS_KEPT = 8;

function isSame(a: Typed, b: Typed): boolean {
  return a.type === b.type && a.typmod === b.typmod;
}

/**
 * One place in a routine where values are converted, by an assignment cast or else through text.
 * The source type can differ between executions, so the last few casts are kept compiled.
 */
export class Conversion {
  private readonly known: KnownCast[] = [];

  convert(cx: ExecutionContext, value: Value, from: Typed, to: Typed): Value {
    return fitsAsItIs(from, to) ? value : this.find(from, to).cast.get(cx)(cx, [value]);
  }

  private find(from: Typed, to: Typed): KnownCast {
    const { known } = this;
    for (let i = 0; i < known.length; i++)
      if (isSame(known[i].from, from) && isSame(known[i].to, to)) return known[i];
    return this.learn(from, to);
  }

  private learn(from: Typed, to: Typed): KnownCast {
    const cast = new Guarded((cx) => {
      const source = parameterOf(0, from.type, from.typmod);
      const converted = coerce(cx, source, to.type, to.typmod, 'plpgsql');
      if (!converted)
        throw sqlError(
          'cannot_coerce',
          `cannot cast type ${cx.typeName(from.type)} to ${cx.typeName(to.type)}`,
        );
      return compileExpression(cx, converted);
    });
    this.known.unshift({ from, to, cast });
    if (this.known.length > MOST_CASTS_KEPT) this.known.pop();
    return this.known[0];
  }
}

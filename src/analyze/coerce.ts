import { CONVERT_ROW } from '../builtins/records/conversion.js';
import type { Routine } from '../catalog/routines.js';
import { atLocation, sqlError, type ReportFields, type SqlError } from '../errors/sql-error.js';
import { columnOf, constantOf, placeholderOf } from '../tree/build.js';
import type { Cast, Expression, Parameter } from '../tree/expression.js';
import { OpenConstant, type Computation } from '../tree/open-literals.js';
import type { Environment } from '../types/environment.js';
import { TYPE } from '../types/oids.js';
import { readValue } from '../types/text-io.js';
import { baseOf, NO_TYPMOD, type Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { AnalysisContext } from './analysis.js';
import {
  findCastPath,
  isCastable,
  isDerivedRow,
  isRecordConversion,
  type CoercionContext,
} from './cast-path.js';
import { isPolymorphic, isPolymorphicMatch } from './polymorphism.js';
import { containsSetCall, recordFieldsOf, startOf } from './properties.js';
import { compositeColumns } from './scope-items.js';

export type { CoercionContext };

/** Each use of a parameter whose type is still unknown, with the callback that records its type. */
export const undeterminedParameters = new WeakMap<Parameter, (type: Oid) => void>();

/** The members of `undeterminedParameters` to which a conversion has given a type. */
export const settledParameters = new WeakSet<Parameter>();

const TAKES_ANYTHING: readonly Oid[] = [
  TYPE.any,
  TYPE.anyelement,
  TYPE.anynonarray,
  TYPE.anycompatible,
  TYPE.anycompatiblenonarray,
];

export function canCoerce(
  cx: AnalysisContext,
  from: Oid,
  to: Oid,
  context: CoercionContext,
): boolean {
  return isPolymorphic(to) && from !== to
    ? isPolymorphicMatch(cx.catalog, [to], [from])
    : isCastable(cx.catalog, from, to, context);
}

export function isBinaryCoercible(cx: AnalysisContext, from: Oid, to: Oid): boolean {
  if (from === to || to === TYPE.any) return true;
  if (isPolymorphic(to)) return isPolymorphicMatch(cx.catalog, [to], [from]);
  const source = baseOf(cx.type(from));
  const target = cx.type(to);
  if (source.oid === to || (from !== TYPE.record && isRecordConversion(source, target)))
    return true;
  const cast = cx.catalog.cast(source.oid, to);
  return cast?.method === 'relabel' && cast.context === 'implicit';
}

/** Converts to a type and its modifiers. Returns `undefined` if the context does not allow that. */
export function coerce(
  cx: AnalysisContext,
  expression: Expression,
  type: Oid,
  typmod: number,
  context: CoercionContext,
  location?: number,
): Expression | undefined {
  if (expression.type === type && (typmod === NO_TYPMOD || typmod === expression.typmod))
    return expression;
  if (!canCoerce(cx, expression.type, type, context)) return undefined;
  if (TAKES_ANYTHING.includes(type) || (isPolymorphic(type) && expression.type !== TYPE.unknown))
    return expression;
  const target = cx.type(type);
  if (expression.kind === 'collate' && target.collation) {
    const arg = coerce(cx, expression.arg, type, typmod, context, location)!;
    return { ...expression, arg, type, typmod };
  }
  if (expression.kind === 'collate' && expression.type === TYPE.unknown)
    return coerce(cx, expression.arg, type, typmod, context, location);
  const conversion = new Conversion(cx, context, location);
  const baseTypmod = target.baseTypmod ?? typmod;
  const converted = conversion.convert(expression, target, baseTypmod);
  const fitted = conversion.fit(converted, baseTypmod, !!target.base);
  return target.base && fitted.type !== type ? conversion.cast(fitted, 'domain', type) : fitted;
}

/** Converts to a type that overload resolution, or a like test, has already found reachable. */
export function coerceImplicitly(
  cx: AnalysisContext,
  expression: Expression,
  type: Oid,
): Expression {
  return coerce(cx, expression, type, NO_TYPMOD, 'implicit')!;
}

/** Builds the nodes of one conversion that is known to be allowed. */
class Conversion {
  constructor(
    private readonly cx: AnalysisContext,
    private readonly context: CoercionContext,
    private readonly location: number | undefined,
  ) {}

  cast(
    arg: Expression,
    method: Cast['method'],
    type: Oid,
    typmod = NO_TYPMOD,
    element?: Expression,
  ): Cast {
    return {
      kind: 'cast',
      arg,
      method,
      type,
      typmod,
      element,
      explicit: this.context === 'explicit',
      location: this.location,
    };
  }

  /** Converts to the type beneath any domain. Modifiers are left to `fit`. */
  convert(expression: Expression, declared: Type, typmod: number): Expression {
    const { cx, context, location } = this;
    const target = baseOf(declared);
    if (expression.type === target.oid) return expression;
    if (expression.type === TYPE.unknown) return this.fromUnknown(expression, declared, typmod);
    const path = findCastPath(cx.catalog, expression.type, target.oid, context);
    const source = baseOf(cx.type(expression.type));
    if (!path || path.method === 'text') {
      if (isRecordConversion(source, target))
        return source.oid === TYPE.record ? this.toComposite(expression, target) : expression;
      if (isDerivedRow(cx.catalog, source, target)) {
        const [routine] = cx.catalog.builtins.named('routine', CONVERT_ROW);
        return this.call(routine, expression, target.oid, typmod);
      }
    }
    if (!path) throw new Error(`a conversion from ${source.name} to ${target.name} has no path`);
    if (path.method === 'function')
      return this.call(cx.catalog.get('routine', path.routine), expression, target.oid, typmod);
    if (path.method !== 'elements') return this.cast(expression, path.method, target.oid);
    const item = placeholderOf(source.element!.oid, expression.typmod);
    const element = coerce(cx, item, target.element!.oid, typmod, context, location);
    return this.cast(expression, 'elements', target.oid, typmod, element);
  }

  /** Applies type modifiers, such as a length, unless the expression already has them. */
  fit(expression: Expression, typmod: number, forDomain: boolean): Expression {
    if (typmod === NO_TYPMOD || typmod === expression.typmod) return expression;
    if (!this.cx.type(expression.type).modifiers) return expression;
    const fitted = this.cast(expression, 'modifiers', expression.type, typmod);
    return forDomain && expression.kind !== 'constant'
      ? { ...fitted, location: undefined }
      : fitted;
  }

  /** A cast's function may also take the modifiers, and whether the cast is explicit. */
  private call(routine: Routine, arg: Expression, type: Oid, typmod: number): Expression {
    const isExplicit = this.context === 'explicit';
    const extras = [constantOf(TYPE.int4, typmod), constantOf(TYPE.bool, isExplicit)];
    const args = [arg, ...extras.slice(0, routine.parameters.length - 1)];
    return {
      kind: 'call',
      routine: routine.oid,
      args,
      form: isExplicit ? 'explicitCast' : 'implicitCast',
      type,
      typmod: args.length > 1 ? typmod : NO_TYPMOD,
      location: this.location,
    };
  }

  private fromUnknown(expression: Expression, declared: Type, typmod: number): Expression {
    const target = baseOf(declared);
    if (expression.kind === 'constant') {
      const traits = { type: target.oid, typmod: NO_TYPMOD, location: expression.location };
      const read = literalReader(target, target.oid === TYPE.interval ? typmod : NO_TYPMOD);
      // An open literal is read again for each statement that shares the plan. That is safe only
      // for plain types: reading another may run a domain's checks, which must not run twice.
      const isPlain = ['base', 'enum'].includes((target.element ?? target).kind);
      const literal = isPlain ? expression : constantOf(TYPE.unknown, expression.value);
      return atLocation(traits.location, () =>
        OpenConstant.derive(this.cx, traits, [literal], read),
      );
    }
    const settle = expression.kind === 'parameter' && undeterminedParameters.get(expression);
    if (!settle) return this.cast(expression, 'text', target.oid);
    settle(declared.oid);
    settledParameters.add(expression);
    return { ...expression, type: declared.oid };
  }

  private toComposite(expression: Expression, target: Type): Expression {
    const { cx } = this;
    const refuse = (fields: ReportFields = {}): SqlError =>
      sqlError('cannot_coerce', `cannot cast type record to ${cx.typeName(target.oid)}`, {
        location: this.location ?? startOf(expression),
        ...fields,
      });
    const values = fieldValuesOf(cx, expression);
    if (!values) {
      if (this.context === 'plpgsql') return this.cast(expression, 'text', target.oid);
      throw refuse();
    }
    const columns = compositeColumns(cx.catalog, target.oid)!;
    let used = 0;
    const args = columns.map(({ type, typmod, dropped }) => {
      if (dropped) return constantOf(TYPE.int4, null);
      const value = values[used++];
      if (!value) throw refuse({ detail: 'Input has too few columns.' });
      const converted = coerce(cx, value, type, typmod, this.context);
      if (converted) return converted;
      const detail = `Cannot cast type ${cx.typeName(value.type)} to ${cx.typeName(type)} in column ${used}.`;
      throw refuse({ detail, location: this.location ?? startOf(value) });
    });
    if (used < values.length) throw refuse({ detail: 'Input has too many columns.' });
    return {
      kind: 'row',
      args,
      names: columns.map(({ name }) => name),
      type: target.oid,
      typmod: NO_TYPMOD,
      location: this.location ?? expression.location,
    };
  }
}

function literalReader(type: Type, typmod: number): Computation {
  return (cx: Environment, text) =>
    text === null ? null : readValue(type, text as string, cx, typmod);
}

function fieldValuesOf(cx: AnalysisContext, record: Expression): readonly Expression[] | undefined {
  if (record.kind === 'row') return record.args;
  if (record.kind !== 'wholeRow') return undefined;
  return recordFieldsOf(cx.catalog, record)?.map((field, index) => ({
    ...columnOf(record.source, index, field),
    location: record.location,
  }));
}

/** Converts the argument of WHERE, LIMIT and the like, which must not return a set. */
export function coerceArgument(
  cx: AnalysisContext,
  expression: Expression,
  type: Oid,
  construct: string,
): Expression {
  const location = startOf(expression);
  const converted = coerce(cx, expression, type, NO_TYPMOD, 'assignment');
  if (!converted) {
    const message = `argument of ${construct} must be type ${cx.typeName(type)}, not type ${cx.typeName(expression.type)}`;
    throw sqlError('datatype_mismatch', message, { location });
  }
  if (containsSetCall(converted))
    throw sqlError('datatype_mismatch', `argument of ${construct} must not return a set`, {
      location,
    });
  return converted;
}

export function coerceToBoolean(
  cx: AnalysisContext,
  expression: Expression,
  construct: string,
): Expression {
  return coerceArgument(cx, expression, TYPE.bool, construct);
}

/** A literal that nothing has given a type is text. */
export function resolveUnknown(cx: AnalysisContext, expression: Expression): Expression {
  return expression.type === TYPE.unknown
    ? coerceImplicitly(cx, expression, TYPE.text)
    : expression;
}

export function castExplicitly(
  cx: AnalysisContext,
  arg: Expression,
  type: Oid,
  typmod: number,
  location?: number,
): Expression {
  const result = coerce(cx, arg, type, typmod, 'explicit', location);
  if (result) return result;
  throw sqlError(
    'cannot_coerce',
    `cannot cast type ${cx.typeName(arg.type)} to ${cx.typeName(type)}`,
    { location: location ?? startOf(arg) },
  );
}

import { CONVERT_ROW } from '../builtins/records/conversion.js';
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
  findCommonType,
  isCastable,
  isDerivedRow,
  isRecordConversion,
  type CoercionContext,
} from './cast-path.js';
import { isPolymorphic, isPolymorphicMatch } from './polymorphism.js';
import { containsSetCall, recordFieldsOf, startOf } from './properties.js';
import { compositeColumns } from './scope-items.js';

export type { CoercionContext };

/** Parameters whose type is not known yet, and whom to tell once a conversion settles it. */
export const undeterminedParameters = new WeakMap<Parameter, (type: Oid) => void>();

/** Those of them that a conversion has reached. */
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
  const [source, target] = [baseOf(cx.type(from)), cx.type(to)];
  if (source.oid === to || (from !== TYPE.record && isRecordConversion(source, target)))
    return true;
  const cast = cx.catalog.cast(source.oid, to);
  return cast?.method === 'relabel' && cast.context === 'implicit';
}

/** Converts to a type and its modifiers; nothing if the context does not allow it. */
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
    return {
      ...expression,
      arg: coerce(cx, expression.arg, type, typmod, context, location)!,
      type,
      typmod,
    };
  }
  if (expression.kind === 'collate' && expression.type === TYPE.unknown)
    return coerce(cx, expression.arg, type, typmod, context, location);
  const conversion = new Conversion(cx, context, location);
  const fitted = conversion.fit(
    conversion.convert(expression, target, target.baseTypmod ?? typmod),
    target.baseTypmod ?? typmod,
    !!target.base,
  );
  return target.base && fitted.type !== type ? conversion.cast(fitted, 'domain', type) : fitted;
}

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

  /** To the type beneath any domain, leaving modifiers for later. */
  convert(expression: Expression, declared: Type, typmod: number): Expression {
    const { cx, context, location } = this;
    const target = baseOf(declared);
    if (expression.type === target.oid) return expression;
    if (expression.type === TYPE.unknown) return this.fromUnknown(expression, declared, typmod);
    const path = findCastPath(cx.catalog, expression.type, target.oid, context);
    const source = baseOf(cx.type(expression.type));
    if ((!path || path.method === 'text') && isRecordConversion(source, target)) {
      return source.oid === TYPE.record ? this.toComposite(expression, target) : expression;
    }
    const isDerived = (!path || path.method === 'text') && isDerivedRow(cx.catalog, source, target);
    const routine = isDerived
      ? cx.catalog.builtins.named('routine', CONVERT_ROW)[0]
      : path!.method === 'function' && cx.catalog.get('routine', path!.routine);
    if (routine) {
      const extras = [constantOf(TYPE.int4, typmod), constantOf(TYPE.bool, context === 'explicit')];
      const args = [expression, ...extras.slice(0, routine.parameters.length - 1)];
      const form = context === 'explicit' ? 'explicitCast' : 'implicitCast';
      return {
        kind: 'call',
        routine: routine.oid,
        args,
        form,
        type: target.oid,
        typmod: args.length > 1 ? typmod : NO_TYPMOD,
        location,
      };
    }
    if (path!.method === 'relabel' || path!.method === 'text')
      return this.cast(expression, path!.method, target.oid);
    const item = placeholderOf(source.element!.oid, expression.typmod);
    return this.cast(
      expression,
      'elements',
      target.oid,
      typmod,
      coerce(cx, item, target.element!.oid, typmod, context, location),
    );
  }

  fit(expression: Expression, typmod: number, forDomain: boolean): Expression {
    if (
      typmod === NO_TYPMOD ||
      typmod === expression.typmod ||
      !this.cx.type(expression.type).modifiers
    )
      return expression;
    const fitted = this.cast(expression, 'modifiers', expression.type, typmod);
    return forDomain && expression.kind !== 'constant'
      ? { ...fitted, location: undefined }
      : fitted;
  }

  private fromUnknown(expression: Expression, declared: Type, typmod: number): Expression {
    const target = baseOf(declared);
    if (expression.kind === 'constant') {
      const traits = { type: target.oid, typmod: NO_TYPMOD, location: expression.location };
      const read = literalReader(target, target.oid === TYPE.interval ? typmod : NO_TYPMOD);
      // Reading any other type may check a domain's constraints, which are a user's code and must
      // not run twice.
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

/** For the argument of WHERE, LIMIT and the like. */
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
    ? coerce(cx, expression, TYPE.text, NO_TYPMOD, 'implicit')!
    : expression;
}

export function commonType(
  cx: AnalysisContext,
  expressions: readonly Expression[],
  construct: string,
): Oid {
  const { type, misfit } = findCommonType(
    cx.catalog,
    expressions.map((each) => each.type),
  );
  if (misfit === undefined) return type;
  const other = cx.typeName(baseOf(cx.type(expressions[misfit].type)).oid);
  const message = `${construct} types ${cx.typeName(type)} and ${other} cannot be matched`;
  throw sqlError('datatype_mismatch', message, { location: startOf(expressions[misfit]) });
}

export function coerceToCommon(
  cx: AnalysisContext,
  expression: Expression,
  type: Oid,
  construct: string,
): Expression {
  const converted = coerce(cx, expression, type, NO_TYPMOD, 'implicit');
  if (converted) return converted;
  const message = `${construct} could not convert type ${cx.typeName(expression.type)} to ${cx.typeName(type)}`;
  throw sqlError('cannot_coerce', message, { location: startOf(expression) });
}

export function commonTypmod(expressions: readonly Expression[]): number {
  const [first] = expressions;
  return expressions.every(({ type, typmod }) => type === first.type && typmod === first.typmod)
    ? first.typmod
    : NO_TYPMOD;
}

/**
 * Converts the branches of a CASE, a column of VALUES and the like to the one type that suits them
 * all.
 */
export function unify(
  cx: AnalysisContext,
  expressions: readonly Expression[],
  construct: string,
): { type: Oid; typmod: number; args: Expression[] } {
  const type = commonType(cx, expressions, construct);
  const args = expressions.map((expression) => coerceToCommon(cx, expression, type, construct));
  return { type, typmod: commonTypmod(args), args };
}

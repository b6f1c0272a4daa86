import { atLocation, sqlError } from '../../errors/sql-error.js';
import {
  locationOf,
  type A_Const,
  type ParamRef,
  type SQLValueFunction,
} from '../../syntax/nodes.js';
import { constantOf, parameterOf } from '../../tree/build.js';
import type { Constant, Expression } from '../../tree/expression.js';
import { OpenConstant, type Computation, type LiteralSheet } from '../../tree/open-literals.js';
import type { Environment } from '../../types/environment.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD, type Type } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { AnalysisContext } from '../analysis.js';
import { undeterminedParameters } from '../coerce.js';
import type { Scope } from '../scope.js';
import { callBuiltin } from './call-binding.js';

const MAX_PARAMETERS = 65535;

export function analyzeLiteral({ cx, options }: Scope, node: A_Const): Constant {
  const location = locationOf(node);
  const open = options.literals && openLiteral(cx, options.literals, node, location);
  if (open) return open;
  const literal = (type: Oid, value: Constant['value']): Constant => ({
    kind: 'constant',
    type,
    typmod: NO_TYPMOD,
    value,
    location,
  });
  const parsed = (type: Oid, text: string): Constant =>
    literal(
      type,
      atLocation(location, () => cx.type(type).parse(text, cx)),
    );
  if (node.ival) return literal(TYPE.int4, node.ival.ival ?? 0);
  if (node.sval) return literal(TYPE.unknown, node.sval.sval ?? '');
  if (node.boolval) return literal(TYPE.bool, node.boolval.boolval ?? false);
  if (node.bsval) return parsed(TYPE.bit, node.bsval.bsval);
  return node.fval
    ? parsed(numberType(node.fval.fval), node.fval.fval)
    : literal(TYPE.unknown, null);
}

/**
 * The literal as an open constant. Returns `undefined` unless the sheet has the same literal at the
 * same place as the parser found it.
 */
function openLiteral(
  cx: AnalysisContext,
  sheet: LiteralSheet,
  { sval, ival, fval }: A_Const,
  location: number | undefined,
): Constant | undefined {
  const written = location === undefined ? undefined : sheet.byLocation.get(location);
  if (!written) return undefined;
  const traits = { type: TYPE.unknown, typmod: NO_TYPMOD, location };
  if (sval)
    return !written.isNegated && written.text === (sval.sval ?? '')
      ? sheet.open(written, traits)
      : undefined;
  const sign = written.isNegated ? '-' : '';
  const isSame = ival
    ? Number(sign + written.text) === (ival.ival ?? 0)
    : sign + written.text === fval?.fval;
  if (!isSame) return undefined;
  const type = cx.type(ival ? TYPE.int4 : numberType(sign + written.text));
  const digits = sheet.open(written, traits);
  return atLocation(location, () =>
    OpenConstant.derive(cx, { ...traits, type: type.oid }, [digits], numberReader(type, sign)),
  );
}

function numberReader(type: Type, sign: string): Computation {
  return (cx: Environment, digits) => type.parse(`${sign}${digits as string}`, cx);
}

/** The narrowest type for a number that the scanner could not fit in 32 bits. */
function numberType(text: string): Oid {
  const digits = /^-?(0[xob][\da-f_]+|[\d_]+)$/i.exec(text)?.[1];
  if (digits === undefined || digits.length > 100) return TYPE.numeric;
  const value = BigInt(digits.replaceAll('_', '')) * (text.startsWith('-') ? -1n : 1n);
  if (BigInt.asIntN(32, value) === value) return TYPE.int4;
  return BigInt.asIntN(64, value) === value ? TYPE.int8 : TYPE.numeric;
}

export function analyzeParameter({ cx, options }: Scope, node: ParamRef): Expression {
  const { number = 0 } = node;
  const location = locationOf(node);
  const variable = options.variables?.parameter(number, location);
  if (variable) return variable;
  const { parameterTypes: types = [], inferParameters } = options;
  const index = number - 1;
  if (index < 0 || index >= (inferParameters ? MAX_PARAMETERS : types.length)) {
    throw sqlError('undefined_parameter', `there is no parameter $${number}`, { location });
  }
  while (types.length <= index) types.push(TYPE.unknown);
  const parameter = { ...parameterOf(index, types[index]), location };
  if (inferParameters && parameter.type === TYPE.unknown) {
    undeterminedParameters.set(parameter, (type) => {
      if (types[index] !== TYPE.unknown && types[index] !== type) {
        const detail = `${cx.typeName(types[index])} versus ${cx.typeName(type)}`;
        throw sqlError(
          'ambiguous_parameter',
          `inconsistent types deduced for parameter $${number}`,
          { detail, location },
        );
      }
      types[index] = type;
    });
  }
  return parameter;
}

const KEYWORD_FUNCTIONS: Readonly<Record<string, string>> = {
  current_timestamp: 'now',
  current_role: 'current_user',
  user: 'current_user',
  current_catalog: 'current_database',
};

export function analyzeKeyword(scope: Scope, node: SQLValueFunction): Expression {
  const { cx } = scope;
  const keyword = node.op.replace(/^SVFOP_|_N$/g, '').toLowerCase();
  const call: Expression = {
    ...callBuiltin(scope, KEYWORD_FUNCTIONS[keyword] ?? keyword, [], locationOf(node)),
    form: 'syntax',
  };
  if (!node.op.endsWith('_N')) return call;
  const { type } = call;
  const typmod = cx.type(type).modifiers!.pack([node.typmod ?? 0], cx);
  // The call carries the modifiers too, so that the deparser can tell `current_time(2)` from a
  // value that an assignment has rounded.
  return {
    kind: 'cast',
    method: 'modifiers',
    arg: { ...call, typmod },
    type,
    typmod,
    explicit: false,
  };
}

export function analyzeMergeAction(scope: Scope, location: number | undefined): Expression {
  if (![...scope.levels()].some((level) => level.clause === 'MERGE RETURNING')) {
    throw sqlError(
      'syntax_error',
      'MERGE_ACTION() can only be used in the RETURNING list of a MERGE command',
      { location },
    );
  }
  return { kind: 'mergeAction', type: TYPE.text, typmod: NO_TYPMOD, location };
}

export const NULL_LITERAL = constantOf(TYPE.unknown, null);

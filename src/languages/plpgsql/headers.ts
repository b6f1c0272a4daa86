import type { AnalysisContext } from '../../analyze/analysis.js';
import { isPolymorphic, resolvePolymorphism } from '../../analyze/polymorphism.js';
import { inputTypes, isInput, isOutput, type Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { RoutineUse } from '../../execute/language.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { isPseudoType, namedShape } from '../shapes.js';
import type { Header } from './ast.js';
import { compilationContext } from './parse/body.js';

export const BLOCK_HEADER: Header = {
  kind: 'block',
  name: 'inline_code_block',
  parameters: [],
  returns: TYPE.void,
  returnsSet: false,
};

const ALLOWED_PSEUDO_RESULTS: readonly Oid[] = [
  TYPE.record,
  TYPE.void,
  TYPE.trigger,
  TYPE.event_trigger,
];

/** The type that stands in for a polymorphic one when a definition is checked without a call. */
function standIn(type: Oid): Oid {
  if (type === TYPE.anyarray || type === TYPE.anycompatiblearray) return TYPE.int4Array;
  if (type === TYPE.anyrange || type === TYPE.anycompatiblerange) return TYPE.int4range;
  if (type === TYPE.anymultirange || type === TYPE.anycompatiblemultirange)
    return TYPE.int4multirange;
  return isPolymorphic(type) ? TYPE.int4 : type;
}

/**
 * A routine's header, resolved for `use`. Without `use`, it is for a trigger or for checking the
 * definition.
 */
export function headerOf(cx: AnalysisContext, routine: Routine, use?: RoutineUse): Header {
  const { name, returnsSet } = routine;
  const resolve = use ? resolvePolymorphism(cx, inputTypes(routine), use.argumentTypes) : standIn;
  const returns = resolve(routine.returns);
  if (isPseudoType(cx.type(returns)) && !ALLOWED_PSEUDO_RESULTS.includes(returns)) {
    throw sqlError(
      'feature_not_supported',
      `PL/pgSQL functions cannot return type ${cx.typeName(returns)}`,
    );
  }
  let input = 0;
  const parameters = routine.parameters.map((parameter) => {
    const actual = isInput(parameter) ? use?.argumentTypes[input++] : undefined;
    const isNamedRecord =
      parameter.type === TYPE.record && actual !== undefined && namedShape(cx, actual);
    return {
      name: parameter.name,
      type: isNamedRecord ? actual : resolve(parameter.type),
      isInput: isInput(parameter),
      isOutput: isOutput(parameter),
    };
  });
  const refused = parameters.find(
    ({ type }) => type !== TYPE.record && isPseudoType(cx.type(type)),
  );
  if (refused)
    throw sqlError(
      'feature_not_supported',
      `PL/pgSQL functions cannot accept type ${cx.typeName(refused.type)}`,
    );
  const kind = kindOf(routine, returns);
  if (kind === 'trigger' && parameters.length > 0) {
    throw sqlError(
      'invalid_function_definition',
      'trigger functions cannot have declared arguments',
      {
        hint: 'The arguments of the trigger can be accessed through TG_NARGS and TG_ARGV instead.',
        innerContext: [compilationContext(name)],
      },
    );
  }
  const collation = use?.collation === COLLATION.default ? undefined : use?.collation;
  const hasPolymorphicResult = isPolymorphic(routine.returns);
  return {
    kind,
    name,
    parameters,
    returns: kind === 'event trigger' ? TYPE.void : returns,
    returnsSet,
    hasPolymorphicResult,
    collation,
  };
}

function kindOf({ variant }: Routine, returns: number): Header['kind'] {
  if (returns === TYPE.trigger) return 'trigger';
  if (returns === TYPE.event_trigger) return 'event trigger';
  return variant === 'procedure' ? 'procedure' : 'function';
}

import type { Context } from '../builtins/context.js';
import { schemaName } from '../catalog/namespace.js';
import type {
  AggregateDefinition,
  AggregateSteps,
  CastDefinition,
  Operator,
  Routine,
} from '../catalog/routines.js';
import { routineSignature } from '../catalog/type-names.js';
import { routineDefinition } from '../deparse/definitions/routines.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import type { Oid } from '../types/value.js';
import { makersOf } from './needs.js';
import { block, creation, designation, nameAt, statement } from './phrases.js';
import type { Step } from './steps.js';

function aggregateOptions(cx: Context, steps: AggregateSteps, prefix: string): (string | false)[] {
  const { transition, stateType, stateSpace, initial, final, finalExtra, finalModify } = steps;
  return [
    `SFUNC = ${nameAt(cx, transition)}`,
    `STYPE = ${cx.typeName(stateType)}`,
    !!stateSpace && `SSPACE = ${stateSpace}`,
    initial !== undefined && `INITCOND = ${quoteLiteral(initial)}`,
    final !== undefined && `FINALFUNC = ${nameAt(cx, final)}`,
    !!finalExtra && 'FINALFUNC_EXTRA',
    !!finalModify && `FINALFUNC_MODIFY = ${finalModify.toUpperCase()}`,
  ].map((option) => option && prefix + option);
}

function operatorReference(cx: Context, schema: Oid, name: string): string {
  return `${quoteIdentifier(schemaName(cx, schema))}.${name}`;
}

function aggregateDefinition(
  cx: Context,
  routine: Routine,
  aggregate: AggregateDefinition,
): string {
  const { moving, combine, serialize, deserialize, sortOperator, hypothetical } = aggregate;
  const functions = Object.entries({
    COMBINEFUNC: combine,
    SERIALFUNC: serialize,
    DESERIALFUNC: deserialize,
    MINVFUNC: moving?.inverse,
  });
  const sort = sortOperator === undefined ? undefined : cx.catalog.get('operator', sortOperator);
  const { parallel = 'unsafe' } = routine;
  return statement(
    'CREATE',
    designation(cx, routine),
    block([
      ...aggregateOptions(cx, aggregate, ''),
      ...(moving ? aggregateOptions(cx, moving, 'M') : []),
      ...functions.map(([option, oid]) => oid !== undefined && `${option} = ${nameAt(cx, oid)}`),
      sort && `SORTOP = OPERATOR(${operatorReference(cx, sort.schema, sort.name)})`,
      hypothetical && 'HYPOTHETICAL',
      parallel !== 'unsafe' && `PARALLEL = ${parallel.toUpperCase()}`,
    ]),
  );
}

export function routineStep(cx: Context, routine: Routine): Step {
  const { aggregate, schema, returns, parameters } = routine;
  if (aggregate)
    return creation(cx, 'routine', routine, () => [aggregateDefinition(cx, routine, aggregate)]);
  const define = (version: Routine) => (): string[] => [
    statement(routineDefinition(cx, version).trimEnd()),
  ];
  const signature = makersOf(cx.catalog, [schema, returns, ...parameters.map(({ type }) => type)]);
  const bare = parameters.map((parameter) => ({ ...parameter, default: undefined }));
  const placeholder = {
    needs: signature,
    statements: define({ ...routine, parameters: bare, standardBody: undefined, source: '' }),
    replacement: define(routine),
  };
  return { ...creation(cx, 'routine', routine, define(routine)), placeholder };
}

export function operatorStep(cx: Context, operator: Operator): Step {
  const { schema, name, left, right, routine, commutator, negator } = operator;
  const related = (option: string, other: string | undefined): string | undefined =>
    other && `${option} = OPERATOR(${operatorReference(cx, schema, other)})`;
  return creation(cx, 'operator', operator, () => [
    statement(
      'CREATE OPERATOR',
      operatorReference(cx, schema, name),
      block([
        `FUNCTION = ${nameAt(cx, routine)}`,
        left !== undefined && `LEFTARG = ${cx.typeName(left)}`,
        `RIGHTARG = ${cx.typeName(right)}`,
        related('COMMUTATOR', commutator),
        related('NEGATOR', negator),
      ]),
    ),
  ]);
}

function castMethod(cx: Context, { method, routine }: CastDefinition): string {
  if (routine === undefined) return method === 'text' ? 'WITH INOUT' : 'WITHOUT FUNCTION';
  return `WITH FUNCTION ${routineSignature(cx, cx.catalog.get('routine', routine))}`;
}

export function castStep(cx: Context, cast: CastDefinition): Step {
  const { context } = cast;
  const how = castMethod(cx, cast);
  return creation(cx, 'cast', cast, () => [
    statement(
      'CREATE',
      designation(cx, cast),
      how,
      context !== 'explicit' && `AS ${context.toUpperCase()}`,
    ),
  ]);
}

/**
 * A parsed body becomes JavaScript. This file writes the function's entry and exit, and
 * statements.ts hands each statement to the file for its kind. They share a `Generator`
 * (generator.ts). Variables become locals; SQL is inlined (inlining.ts) or left to a site.
 */
import { constant, join, js, name, type Code } from '../../../codegen/code.js';
import { compile } from '../../../codegen/compile.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { PendingCall } from '../../../execute/procedures.js';
import type { Guard } from '../../../execute/sharing/guard.js';
import { namedShape } from '../../shapes.js';
import { coverageRecorder } from '../coverage.js';
import { RoutineFrame, type RoutineMap } from '../runtime/frame.js';
import { TRIGGER_VALUES } from '../runtime/triggers.js';
import { Generator, type Unit } from './generator.js';
import { followNulls } from './inlining.js';
import { fallOffTheEnd, finishResult } from './returns.js';
import { compileStatements } from './statements.js';

/**
 * Makes the one JavaScript function that a body becomes. After the connection it takes the
 * routine's input arguments, or a `TriggerCall`, or for a DO block whether it is atomic. It
 * must be called inside `guard.watch`.
 */
export function compileUnit<Run>(
  cx: ExecutionContext,
  unit: Unit,
  guard: Guard,
  counting: boolean,
): Run {
  const g = new Generator(cx, unit, guard, counting);
  const { body, routine, signature } = unit;
  const { header, block, inputs } = body;
  const { connection, frame, result } = g;
  if (body.statements.some(({ kind }) => kind === 'loop')) g.nullFlow = followNulls(g);
  const entry = g.during({ text: ' during function entry' }, () => g.tick(block));
  const args =
    header.kind === 'trigger' || header.kind === 'block'
      ? [name('call')]
      : inputs.map((input) => name(`given_${input.name}`));
  const statements = compileStatements(g, [block]);
  const ending = fallOffTheEnd(g);
  const finish = finishResult(g);
  const start = startVariables(g, args);
  const map: RoutineMap = {
    routine: routine?.oid ?? 0,
    signature,
    source: body.source,
    places: g.places,
  };
  const atomic = isAtomic(g, args);
  const isForStatement =
    header.kind === 'trigger' &&
    js`if (${args[0]}.trigger.level === 'STATEMENT') ${result} = null;`;
  return compile<Run>(
    js`function ${name(header.name)}(${join([connection, ...args])}) {
    const ${frame} = ${connection}.frame = new ${constant(RoutineFrame)}(${connection}, ${constant(map, 'places')});
    const ${g.atomic} = ${atomic};
    ${counting && js`const ${g.counters} = ${coverageRecorder}(${connection}).countersFor(${constant(routine)}, ${constant(body)});`}
    let ${result} = ${header.returnsSet ? js`[]` : js`null`}, ${g.resultType};
    ${g.locals.declaration()}
    ${entry}
    ${g.count(body)}
    ${start}
    ${g.returning}: { ${g.leavingBody}: { ${statements} } ${ending} }
    ${isForStatement}
    ${finish}
    ${connection}.frame = ${frame}.parent;
    return ${result};
  }`,
    'routine',
  );
}

/** Code for whether the call is barred from ending its transaction. */
function isAtomic({ body, connection }: Generator, args: readonly Code[]): Code {
  if (body.header.kind === 'block') return args[0];
  if (body.header.kind !== 'procedure') return js`true`;
  return js`${connection}.state(${constant(PendingCall)}).atomic`;
}

/** Only the variables that the body turned out to use get a value. */
function startVariables(g: Generator, args: readonly Code[]): Code[] {
  const { inputs, outputs, implicit } = g.body;
  const shape =
    g.unit.rowType === undefined ? undefined : constant(namedShape(g.cx, g.unit.rowType));
  const implicitValue = (variableName: string): Code => {
    const ofTrigger = TRIGGER_VALUES.get(variableName);
    if (ofTrigger) return js`${ofTrigger}(${args[0]}, ${shape}, ${g.connection})`;
    return variableName === 'found' ? js`false` : js`null`;
  };
  const values = new Map([
    ...outputs.map((variable) => [variable, js`null`] as const),
    ...inputs.map((variable, i) => [variable, args[i]] as const),
    ...Array.from(
      implicit,
      ([variableName, variable]) => [variable, implicitValue(variableName)] as const,
    ),
  ]);
  return Array.from(values, ([variable, value]) =>
    g.isUsed(variable) ? js`${g.slot(variable)} = ${value};` : js``,
  );
}

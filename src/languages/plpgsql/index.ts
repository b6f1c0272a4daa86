import type { AnalysisOptions } from '../../analyze/analysis.js';
import type { Trigger } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { constant, join, js, name } from '../../codegen/code.js';
import { compile } from '../../codegen/compile.js';
import { SqlError, sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Language, RoutineBody, RoutineUse, TriggerBody } from '../../execute/language.js';
import { placeError } from '../../syntax/positions.js';
import { TYPE } from '../../types/oids.js';
import { placeInDefinition } from '../body-positions.js';
import type { Unit } from './compile/generator.js';
import { BLOCK_HEADER, headerOf } from './headers.js';
import { parseBody } from './parse/body.js';
import type { ParseOptions } from './parse/parser.js';
import { parseRoutine, Program } from './program.js';

export const PLPGSQL: Language = {
  validate(cx, routine) {
    const header = headerOf(cx, routine);
    if (cx.setting('check_function_bodies') !== 'on') return;
    const warn: ParseOptions['warn'] = (warning) => {
      placeInDefinition(cx, warning, routine.source);
      cx.report(warning);
    };
    asDefinition(cx, routine.source, () => parseRoutine(cx, routine, header, { checkSyntax: true, warn }));
  },

  compile(_cx, routine, use) {
    if (routine.returns === TYPE.trigger || routine.returns === TYPE.event_trigger) {
      throw sqlError('feature_not_supported', 'trigger functions can only be called as triggers', {
        innerContext: [{ text: `compilation of PL/pgSQL function "${routine.name}" near line 1` }],
      });
    }
    const program = new Program<RoutineBody>((cx) => ({ ...unitOf(cx, routine, use), resultShape: use.resultShape }));
    // Generated, so that each routine's calls have a call site of their own for V8 to specialise.
    const connection = name();
    const args = join([connection, ...use.argumentTypes.map(() => name())]);
    return compile<RoutineBody>(js`(${args}) => ${constant(program)}.current(${connection})(${args})`);
  },

  compileTrigger(_cx, routine, trigger) {
    const program = new Program<TriggerBody>((cx) => ({
      ...unitOf(cx, routine),
      rowType: cx.catalog.get('relation', trigger.on).rowType,
      transitionTables: transitionTablesOf(trigger),
    }));
    return (cx, call) => program.current(cx)(cx, call);
  },

  runBlock(cx, source, atomic) {
    const checkSyntax = cx.setting('check_function_bodies') === 'on';
    const body = asDefinition(cx, source, () => parseBody(cx, BLOCK_HEADER, source, { checkSyntax }));
    const program = new Program<(cx: ExecutionContext, atomic: boolean) => void>(() => ({
      body,
      signature: BLOCK_HEADER.name,
    }));
    program.current(cx)(cx, atomic);
  },
};

function unitOf(cx: ExecutionContext, routine: Routine, use?: RoutineUse): Unit {
  try {
    const { body, signature } = parseRoutine(cx, routine, headerOf(cx, routine, use), { checkSyntax: false });
    return { body, routine, signature };
  } catch (error) {
    throw placeError(error, routine.source, 'internal');
  }
}

/** For a body that the client has just sent. A position in it says more than the line that the error is near. */
function asDefinition<T>(cx: ExecutionContext, source: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SqlError && placeInDefinition(cx, error.fields, source)) error.fields.innerContext = undefined;
    throw error;
  }
}

export function transitionTablesOf({ oldTable, newTable, on: relation }: Trigger): AnalysisOptions['transitionTables'] {
  const tables = new Map<string, { which: 'old' | 'new'; relation: number }>();
  if (oldTable !== undefined) tables.set(oldTable, { which: 'old', relation });
  if (newTable !== undefined) tables.set(newTable, { which: 'new', relation });
  return tables.size > 0 ? tables : undefined;
}

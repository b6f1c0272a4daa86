/**
 * PL/pgSQL, compiled to JavaScript: one function for each way in which a routine is used, such as
 * each trigger that calls it or each set of polymorphic argument types.
 *
 * A call enters a `Program` (program.ts), which finds or makes the code that suits the connection.
 * headers.ts resolves the parameters and the result; parse/body.ts turns the source into the tree
 * of ast.ts, which readings.ts remembers; and compile/routine.ts generates the function. That
 * function calls into runtime/ for all that is not written inline, above all to run SQL
 * (runtime/site.ts). A DO block is parsed and compiled directly, with no `Program`.
 */
import type { AnalysisOptions } from '../../analyze/analysis.js';
import type { Trigger } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { compile } from '../../codegen/compile.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Language, RoutineBody, RoutineUse, TriggerBody } from '../../execute/language.js';
import { deriveVersion } from '../../execute/sharing/versions.js';
import { TYPE } from '../../types/oids.js';
import { placeInDefinition } from '../body-positions.js';
import { BLOCK_HEADER, headerOf } from './headers.js';
import { compilationContext, parseBody } from './parse/body.js';
import type { ParseOptions } from './parse/parser.js';
import { compileRun, Program } from './program.js';
import { readingsOf } from './readings.js';

export const PLPGSQL: Language = {
  validate(cx, routine) {
    const header = headerOf(cx, routine);
    if (cx.setting('check_function_bodies') !== 'on') return;
    const warn: ParseOptions['warn'] = (warning) => {
      placeInDefinition(cx, warning, routine.source);
      cx.report(warning);
    };
    asDefinition(cx, routine.source, () =>
      readingsOf(routine, header).check(cx, { checkSyntax: true, warn }),
    );
  },

  compile(_cx, routine, use) {
    if (routine.returns === TYPE.trigger || routine.returns === TYPE.event_trigger) {
      throw sqlError('feature_not_supported', 'trigger functions can only be called as triggers', {
        innerContext: [compilationContext(routine.name)],
      });
    }
    return entryTo(routine, use);
  },

  compileTrigger(cx, routine, trigger) {
    const { rowType } = cx.catalog.get('relation', trigger.on);
    const circumstances = {
      rowType,
      trigger: trigger.oid,
      transitionTables: transitionTablesOf(trigger),
    };
    const program = new Program<TriggerBody>(routine, undefined, circumstances);
    return (current) => program.current(current);
  },

  runBlock(cx, source, atomic) {
    const checkSyntax = cx.setting('check_function_bodies') === 'on';
    const body = asDefinition(cx, source, () =>
      parseBody(cx, BLOCK_HEADER, source, { checkSyntax }),
    );
    const unit = { body, signature: BLOCK_HEADER.name };
    const { value: run } = deriveVersion(cx, (guard) =>
      compileRun<(cx: ExecutionContext, atomic: boolean) => void>(cx, unit, guard),
    );
    run(cx, atomic);
  },
};

/**
 * The function that callers hold. It is generated so that each routine has its own call sites for
 * V8 to specialise. A routine that may loop gets a second version, for calls with no null argument.
 */
function entryTo(routine: Routine, use: RoutineUse): RoutineBody {
  const connection = name('cx');
  const args = use.argumentTypes.map(() => name());
  const all = join([connection, ...args]);
  const call = (hasAllArguments: boolean): Code => {
    const program = new Program(routine, use, { resultShape: use.resultShape, hasAllArguments });
    return js`${constant(program)}.current(${connection})(${all})`;
  };
  if (!/loop/i.test(routine.source)) return compile(js`(${all}) => ${call(false)}`);
  return compile(
    js`(${all}) => ${args.map((arg) => js`${arg} === null || `)} false ? ${call(false)} : ${call(true)}`,
  );
}

/**
 * Parses a body that the client has just sent. If an error can be given a position in the client's
 * statement, that replaces the "near line" entry of its CONTEXT.
 */
function asDefinition<T>(cx: ExecutionContext, source: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SqlError && placeInDefinition(cx, error.fields, source)) {
      error.fields.innerContext = error.fields.innerContext?.slice(0, -1);
    }
    throw error;
  }
}

export function transitionTablesOf({
  oldTable,
  newTable,
  on: relation,
}: Trigger): AnalysisOptions['transitionTables'] {
  const tables = new Map<string, { which: 'old' | 'new'; relation: number }>();
  if (oldTable !== undefined) tables.set(oldTable, { which: 'old', relation });
  if (newTable !== undefined) tables.set(newTable, { which: 'new', relation });
  return tables.size > 0 ? tables : undefined;
}

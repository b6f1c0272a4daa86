/*
 * A statement with switches (`plan/simplify/switches.ts`) is compiled once for each setting of them
 * that it meets.
 */

import { hasLargeTables } from '../plan/planner.js';
import { isOn } from '../plan/rules.js';
import { switchesOf, withSwitchesSet, type Switch } from '../plan/simplify/switches.js';
import type { Row, Value } from '../types/value.js';
import type { ExecutionContext } from './context.js';
import { compileExpression, evaluate, fold, type CompiledExpression } from './evaluate.js';
import { Guarded } from './sharing/guarded.js';
import type { Plannable } from './statement-code.js';

type StatementFunction = (cx: ExecutionContext, parameters: Row, ...rest: never[]) => unknown;
type Compiler<T> = (cx: ExecutionContext, plannable: Plannable) => T;

/** Further settings share the plan that assumes nothing. */
const MOST_VARIANTS = 64;

export function withVariants<T extends StatementFunction>(
  cx: ExecutionContext,
  plannable: Plannable,
  compileOne: Compiler<T>,
): T {
  const switches = usefulSwitches(cx, plannable);
  if (switches.length === 0) return compileOne(cx, plannable);
  // A variant is compiled after the plan has been shared, when it is too late to pin a literal.
  plannable.literals?.pinAll();
  const tests = switches.map(({ test }) => compileExpression(cx, test));
  return switching(plannable, switches, tests, compileOne);
}

/** The statement as it will be planned for these parameters. */
export function variantFor(cx: ExecutionContext, plannable: Plannable, parameters: Row): Plannable {
  const switches = usefulSwitches(cx, plannable);
  const results = switches.map(({ test }) => evaluate(cx, test, parameters));
  return switches.length > 0 ? assuming(cx, plannable, switches, results) : plannable;
}

function usefulSwitches(cx: ExecutionContext, { statement, relations }: Plannable): Switch[] {
  const isWorthIt = isOn('optionalParameters') && hasLargeTables(cx, relations);
  return isWorthIt ? switchesOf(cx.catalog, statement) : [];
}

function assuming(
  cx: ExecutionContext,
  plannable: Plannable,
  switches: readonly Switch[],
  results: readonly Value[],
): Plannable {
  const statement = fold(cx, withSwitchesSet(plannable.statement, switches, results), false);
  return { ...plannable, statement };
}

function switching<T extends StatementFunction>(
  plannable: Plannable,
  switches: readonly Switch[],
  tests: readonly CompiledExpression[],
  compileOne: Compiler<T>,
): T {
  const variant = (results?: readonly Value[]): Guarded<T> =>
    new Guarded((cx) =>
      compileOne(cx, results ? assuming(cx, plannable, switches, results) : plannable),
    );
  const general = variant();
  const variants = new Map<number, Guarded<T>>();
  const run: StatementFunction = (cx, parameters, ...rest) => {
    const results = tests.map((test) => test(cx, parameters));
    const setting = results.reduce<number>((digits, each) => digits * 3 + Number(each ?? 2), 0);
    if (!variants.has(setting) && variants.size < MOST_VARIANTS)
      variants.set(setting, variant(results));
    const chosen = variants.get(setting) ?? general;
    chosen.reconsider(cx);
    return chosen.get(cx)(cx, parameters, ...rest);
  };
  return run as T;
}

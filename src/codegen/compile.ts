import type { Code, Rendered } from './code.js';
import { CompactRenderer } from './compact.js';
import { renderReadably } from './readable.js';

/** Arguments go on the stack. */
const MOST_PARAMETERS = 2000;

/** What a user may ask to see the code of. Comparators and other small helpers are not shown. */
export type Subject = 'routine' | 'statement' | 'expression';
export type CodeWatcher = (subject: Subject, code: Rendered) => void;

let watcher: CodeWatcher | undefined;

/** From now on, the process generates readable code, and shows it to `show` before it runs. */
export function watchGeneratedCode(show: CodeWatcher | undefined): void {
  watcher = show;
}

/** While this is true, each statement gets code of its own, so that there is something to show. */
export function isCodeWatched(): boolean {
  return watcher !== undefined;
}

/**
 * The value of a JavaScript expression, usually a function. The caller vouches for its type. V8
 * compiles a `function` in parentheses at once, where it reads an arrow twice, so code that is sure
 * to run is written as the former.
 */
export function compile<T>(expression: Code, subject?: Subject): T {
  if (!watcher || !subject) return evaluate(new CompactRenderer().write(expression));
  const rendered = renderReadably(expression);
  watcher(subject, rendered);
  return evaluate(rendered);
}

function evaluate<T>({ text, constants }: Rendered): T {
  // Parameters that are never assigned are constants to V8's optimiser, which then inlines the
  // functions among them.
  const parameters = [...constants.values()].join();
  const values = [...constants.keys()];
  const body = `return (${text});`;
  if (values.length <= MOST_PARAMETERS)
    return new Function(parameters, `"use strict"; ${body}`)(...values) as T;
  const unpacking = `"use strict"; const [${parameters}] = constants; ${body}`;
  return new Function('constants', unpacking)(values) as T;
}

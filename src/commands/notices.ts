import type { Condition } from '../errors/conditions.js';
import { notice, sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';

export function notify(cx: ExecutionContext, message: string, condition?: Condition): void {
  cx.report(notice('NOTICE', message, {}, condition));
}

export function warn(cx: ExecutionContext, message: string, condition?: Condition): void {
  cx.report(notice('WARNING', message, {}, condition));
}

/** Throws the error, or under IF EXISTS and IF NOT EXISTS reports it as something skipped. */
export function failOrSkip(
  cx: ExecutionContext,
  skip: boolean | undefined,
  condition: Condition,
  message: string,
): void {
  if (!skip) throw sqlError(condition, message);
  notify(cx, `${message}, skipping`, condition.startsWith('duplicate') ? condition : undefined);
}

export function undefinedObject(description: string): never {
  throw sqlError('undefined_object', `${description} does not exist`);
}

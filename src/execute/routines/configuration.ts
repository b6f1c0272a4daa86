import type { Routine } from '../../catalog/routines.js';
import { unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../context.js';
import type { Language } from '../language.js';

type Body<Args extends unknown[], Result> = (cx: ExecutionContext, ...args: Args) => Result;

export function languageOf(cx: ExecutionContext, routine: Routine): Language {
  const language = cx.findLanguage(routine.language);
  if (!language) throw unsupported(`calling a function in language "${routine.language}"`);
  return language;
}

/** Whether a routine has SECURITY DEFINER or a SET clause. */
export function isConfigured({ securityDefiner, settings }: Routine): boolean {
  return securityDefiner === true || (settings?.length ?? 0) > 0;
}

/** Makes a body run under its routine's SECURITY DEFINER and SET clauses. */
export function configured<Args extends unknown[], Result>(
  routine: Routine,
  body: Body<Args, Result>,
): Body<Args, Result> {
  const { securityDefiner, owner, settings = [] } = routine;
  const withSettings: Body<Args, Result> =
    settings.length === 0
      ? body
      : (cx, ...args) => cx.settings.during(settings, () => body(cx, ...args));
  return securityDefiner
    ? (cx, ...args) => cx.asRole(owner, () => withSettings(cx, ...args))
    : withSettings;
}

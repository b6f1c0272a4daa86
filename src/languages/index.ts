/**
 * The languages that routines are written in. Each implements `Language` (execute/language.ts),
 * through which the layers below reach it. This folder may import from `commands` and every layer
 * under that, and knows the connection only as `cx`.
 *
 * CREATE FUNCTION calls `validate`. A routine's first call with given types reaches `compile`,
 * which returns the JavaScript function that callers then run. Triggers use `compileTrigger`, and
 * DO `runBlock`. plpgsql/ generates code for the whole body, sql/ runs its statements in turn, and
 * host/ wraps a function of the application. The files beside this one hold what they share: row
 * shapes, OUT parameters, call depth and error positions.
 */
import type { Language } from '../execute/language.js';
import { HOST } from './host/index.js';
import { PLPGSQL } from './plpgsql/index.js';
import { SQL } from './sql/index.js';

/** `internal` is not among them, because the executor calls built-in code itself. */
export const LANGUAGES: ReadonlyMap<string, Language> = new Map([
  ['plpgsql', PLPGSQL],
  ['sql', SQL],
  ['host', HOST],
]);

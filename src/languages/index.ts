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

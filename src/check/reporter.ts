import { SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Place } from '../scripts/places.js';
import type { Finding } from './findings.js';
import { placeIn, placeOfName, type Fragment } from './fragment.js';
import { explainError, isUnsupported } from './hints/errors.js';
import type { Rule } from './rules.js';
import type { UnseenObjects } from './unseen-objects.js';

/** Thrown through the analyser on meeting a value whose type only a call could tell. */
export class Unknowable {}

/** Collects what one reading of a routine finds. */
export class Reporter {
  readonly findings: Finding[] = [];
  /** SQLSTATEs that the enclosing blocks handle by name, and so expect. */
  expected: readonly string[] = [];
  private isMuted = false;

  constructor(
    readonly cx: ExecutionContext,
    readonly unseen: UnseenObjects,
  ) {}

  report(rule: Rule, place: Place, message: string, hint: string): void {
    if (!this.isMuted) this.findings.push({ rule, place, message, hint });
  }

  muted(work: () => void): void {
    const { isMuted } = this;
    this.isMuted = true;
    work();
    this.isMuted = isMuted;
  }

  /** Returns `undefined` if `work` fails, and reports the error unless `isExcused` accepts it. */
  attempt<T>(
    fragment: Fragment,
    work: () => T,
    isExcused?: (error: SqlError) => boolean,
  ): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Unknowable) return undefined;
      if (!(error instanceof SqlError)) throw error;
      if (!isExcused?.(error)) this.reportError(fragment, error);
      return undefined;
    }
  }

  reportError(fragment: Fragment, error: SqlError): void {
    if (
      this.isMuted ||
      isUnsupported(error) ||
      this.expected.includes(error.code) ||
      this.unseen.explains(error)
    )
      return;
    const { rule, hint, offset } = explainError(this.cx, error, fragment);
    const place = offset === undefined ? placeIn(fragment) : placeOfName(fragment.within, offset);
    this.report(rule, place, error.message, hint);
  }
}

import type { Place } from '../scripts/places.js';
import { RULES, type Rule, type Severity } from './rules.js';

export interface Finding {
  readonly rule: Rule;
  readonly place: Place;
  readonly message: string;
  /** What to write instead. */
  readonly hint: string;
}

export function severityOf({ rule }: Finding): Severity {
  return RULES[rule][0];
}

/** A key that is equal for all findings of one rule at one place. */
export function identityOf({ rule, place }: Finding): string {
  return `${rule} ${place.line} ${place.column} ${place.file}`;
}

export function withoutRepeats(findings: readonly Finding[]): Finding[] {
  const first = new Map<string, Finding>();
  for (const finding of findings)
    if (!first.has(identityOf(finding))) first.set(identityOf(finding), finding);
  return [...first.values()];
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

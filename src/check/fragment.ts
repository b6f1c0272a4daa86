import type { Sql, Variable } from '../languages/plpgsql/ast.js';
import { bodyOffset } from '../languages/plpgsql/embedded-sql.js';
import type { Excerpt, Place } from '../scripts/places.js';
import { endOfName } from '../scripts/tokens.js';
import { offsetAtByte } from '../syntax/positions.js';

/** A piece of SQL under analysis, within the text that holds it. */
export interface Fragment {
  readonly within: Excerpt;
  readonly start: number;
  readonly end: number;
  /** Whether the fragment is the text of an EXECUTE. */
  readonly isDynamic?: boolean;
  /** Turns a location of its parse tree into an offset of `within`. */
  offsetOf(location: number): number;
  /** Whether the routine has a variable of this name in sight. */
  isVariable(name: string): boolean;
  /** Whether that variable is never read, so that a stray mention of its name probably means it. */
  isUnread?(name: string): boolean;
}

export function wholeFragment(
  within: Excerpt,
  isVariable: Fragment['isVariable'] = () => false,
): Fragment {
  const { text } = within;
  return {
    within,
    start: 0,
    end: text.length,
    offsetOf: (location) => offsetAtByte(text, location),
    isVariable,
  };
}

export function embeddedFragment(body: Excerpt, sql: Sql, unread: ReadonlySet<Variable>): Fragment {
  return {
    within: body,
    start: sql.start,
    end: sql.end,
    offsetOf: (location) => bodyOffset(sql, location),
    isVariable: (name) => sql.scope.resolve([name]) !== undefined,
    isUnread(name) {
      const variable = sql.scope.resolve([name])?.variable;
      return variable !== undefined && unread.has(variable);
    },
  };
}

function textOfFragment({ within, start, end }: Fragment): string {
  return within.text.slice(start, end);
}

/** The name or token at a location, or with no location all of the fragment. */
export function placeIn(fragment: Fragment, location?: number): Place {
  const { within, start, end } = fragment;
  if (location === undefined)
    return within.placeOf(start + Math.max(0, textOfFragment(fragment).search(/\S/)), end);
  return placeOfName(within, fragment.offsetOf(location));
}

export function placeOfName(excerpt: Excerpt, offset: number): Place {
  return excerpt.placeOf(offset, endOfName(excerpt.text, offset));
}

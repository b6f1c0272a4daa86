import type { Variable } from '../../languages/plpgsql/ast.js';
import type { ColumnType } from '../../tree/expression.js';
import type { Oid } from '../../types/value.js';
import { blurred, either, UNKNOWN_TEXT, type Text } from '../sql/texts.js';

/** What a query gives. */
export interface Rows {
  readonly columns: readonly ColumnType[];
  /** For each column, as far as is known. */
  readonly texts: readonly Text[];
  /** Set if the row is of a named type. */
  readonly type?: Oid;
}

/** What is known of a variable at one point of a routine. */
export interface Fact {
  /** The strings that the variable may hold. Absent if it holds unchecked text from outside. */
  readonly text?: Text;
  /** What a record holds or a cursor gives. Absent if only a call could tell. */
  readonly rows?: Rows | 'unassigned';
  /** How many conditions enclosed the point where the variants of `text` came together. */
  readonly mergedAt?: number;
}

/** What holds on every path to some point. Where no path leads, there is no `State`. */
export type State = ReadonlyMap<Variable, Fact>;

export const NOTHING_KNOWN: Fact = { text: UNKNOWN_TEXT };

/** The state at a point where paths meet, which `depth` conditions enclose. */
export function merged(states: readonly (State | undefined)[], depth: number): State | undefined {
  return combined(states, (a, b) => ({
    text: a.text && b.text && either(a.text, b.text),
    rows: mergedRows(a.rows, b.rows),
    mergedAt: depth,
  }));
}

/**
 * Like `merged`, for statements that may have run any number of times: the strings that they build
 * cannot be listed, so only whether foreign text went into them is kept.
 */
export function widened(states: readonly (State | undefined)[]): State | undefined {
  return combined(states, (a, b) => ({
    text: a.text && b.text && blurred(a.text, b.text),
    rows: mergedRows(a.rows, b.rows),
  }));
}

function combined(
  states: readonly (State | undefined)[],
  combine: (a: Fact, b: Fact) => Fact,
): State | undefined {
  const [first, ...others] = new Set(states.filter((state) => state !== undefined));
  if (others.length === 0) return first;
  const result = new Map(first);
  for (const state of others) {
    for (const [variable, fact] of state) {
      const earlier = result.get(variable);
      if (earlier !== fact) result.set(variable, earlier ? combine(earlier, fact) : fact);
    }
  }
  return result;
}

/**
 * A record that some path has assigned is taken to be assigned, since its other paths may never
 * come this way.
 */
function mergedRows(a: Fact['rows'], b: Fact['rows']): Fact['rows'] {
  if (a === b || b === 'unassigned') return a;
  if (a === 'unassigned') return b;
  const signature = ({ columns }: Rows): string =>
    JSON.stringify(columns.map(({ name, type }) => [name, type]));
  if (!a || !b || signature(a) !== signature(b)) return undefined;
  return { ...a, texts: a.texts.map((text, i) => either(text, b.texts[i] ?? UNKNOWN_TEXT)) };
}

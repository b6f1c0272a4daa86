import { quoteLiteral } from './identifiers.js';

export type VariableLookup = (name: string) => string | undefined;

export interface Interpolation {
  /** Of the reference as written. */
  readonly length: number;
  readonly value: string;
  /** For the plain form, `:name`, whose value is read as if it had been written there. */
  readonly name?: string;
}

const REFERENCE =
  /:(?:([\w\u0080-\uffff]+)|'([\w\u0080-\uffff]+)'|"([\w\u0080-\uffff]+)"|\{\?([\w\u0080-\uffff]+)\})/y;

/**
 * What `:name`, `:'name'`, `:"name"` or `:{?name}` at `offset` stands for. An unset variable stays
 * as written.
 */
export function interpolationAt(
  text: string,
  offset: number,
  lookUp: VariableLookup,
): Interpolation | undefined {
  REFERENCE.lastIndex = offset;
  const match = REFERENCE.exec(text);
  if (!match) return undefined;
  const [{ length }, name, literal, identifier, tested] = match;
  const value = lookUp(name ?? literal ?? identifier ?? tested);
  if (tested) return { length, value: value === undefined ? 'FALSE' : 'TRUE' };
  if (value === undefined) return undefined;
  if (name) return { length, value, name };
  if (identifier) return { length, value: `"${value.replaceAll('"', '""')}"` };
  // The space keeps the E of an escape string apart from a word before it.
  return { length, value: (value.includes('\\') ? ' ' : '') + quoteLiteral(value) };
}

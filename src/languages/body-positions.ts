import type { Context } from '../builtins/context.js';
import type { ReportFields } from '../errors/sql-error.js';
import { offsetAtByte, positionAtOffset } from '../syntax/positions.js';

/**
 * Turns an error's `location` in a routine's body into a position in the client's statement, if the
 * statement quotes the body exactly once, and into a position in the body otherwise. Returns false,
 * and changes nothing, if the error has no location.
 */
export function placeInDefinition(cx: Context, fields: ReportFields, body: string): boolean {
  if (fields.location === undefined) return false;
  const offset = offsetAtByte(body, fields.location);
  const statement = cx.currentQuery;
  const doubled = (text: string): string => text.replaceAll("'", "''");
  const offsets = [
    ...occurrences(statement, `$${body}$`).map((quote) => quote + 1 + offset),
    ...occurrences(statement, `'${doubled(body)}'`).map(
      (quote) => quote + 1 + doubled(body.slice(0, offset)).length,
    ),
  ];
  fields.location = undefined;
  if (offsets.length === 1) fields.position = positionAtOffset(statement, offsets[0]);
  else {
    fields.internalQuery = body;
    fields.internalPosition = positionAtOffset(body, offset);
  }
  return true;
}

function occurrences(text: string, part: string): number[] {
  const found: number[] = [];
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) found.push(at);
  return found;
}

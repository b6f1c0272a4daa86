import type { Diagnostic } from '../../scripts/diagnostics.js';
import type { Place } from '../../scripts/places.js';

const MASK = '***';

/** Hides the passwords of URLs, of connection strings and of statements such as CREATE ROLE. */
export function withoutPasswords(text: string): string {
  return text
    .replace(/(:\/\/[^\s:/@]*:)\S*@/g, `$1${MASK}@`)
    .replace(/(password=)(?:\\.|[^\s&'"\\])+/gi, `$1${MASK}`)
    .replace(/(password\s*=\s*)('{1,2})(?=\w)(?:\\.|[^'\n\\])*\2/gi, `$1$2${MASK}$2`)
    .replace(/(\bpassword\s+E')(?:\\.|[^'\n\\]|'')*'/gi, `$1${MASK}'`)
    .replace(/(\bpassword\s+(?:U&)?')(?:[^'\n]|'')*'/gi, `$1${MASK}'`)
    .replace(/(\bpassword\s+(\$\w*\$)).*?\2/gi, `$1${MASK}$2`);
}

/** The columns move with the text, so that they still mark the same words. */
function maskedPlace(place: Place): Place {
  if (place.text === undefined) return place;
  const text = withoutPasswords(place.text);
  const characters = Array.from(place.text);
  const moved = (column: number): number => {
    const before = withoutPasswords(characters.slice(0, column - 1).join(''));
    return text.startsWith(before) ? Array.from(before).length + 1 : column;
  };
  const endColumn = place.endLine === place.line ? moved(place.endColumn) : place.endColumn;
  return { ...place, text, column: moved(place.column), endColumn };
}

/** Each field is masked before a report is put together, so a mask never swallows its markup. */
export function maskedDiagnostic(diagnostic: Diagnostic): Diagnostic {
  const { message, detail, hint, place, trace, help } = diagnostic;
  return {
    ...diagnostic,
    message: withoutPasswords(message),
    detail: detail && withoutPasswords(detail),
    hint: hint && withoutPasswords(hint),
    place: place && maskedPlace(place),
    trace: trace?.map(withoutPasswords),
    help: help?.map(withoutPasswords),
  };
}

import { foldIdentifier } from './identifiers.js';
import { Scanner } from './scanner.js';

const MAY_BE_TOO_LONG = /(?<![\w$])[\w$]{64}|[\u0080-\uffff]|"[^"]{64}/;

/** The identifiers that the parser silently truncates. `sql` must be free of syntax errors. */
export function longIdentifiers(
  sql: string,
): { readonly written: string; readonly truncated: string }[] {
  if (!MAY_BE_TOO_LONG.test(sql)) return [];
  const found = [];
  const scanner = new Scanner(sql);
  for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
    if (token.kind !== 'word' && token.kind !== 'quoted') continue;
    if (token.end - token.start <= token.value.length) continue;
    const text = sql.slice(token.start, token.end);
    const written =
      token.kind === 'word'
        ? foldIdentifier(text)
        : text.slice(text.indexOf('"') + 1, -1).replaceAll('""', '"');
    if (written !== token.value && !/^u&/i.test(text))
      found.push({ written, truncated: token.value });
  }
  return found;
}

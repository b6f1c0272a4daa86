import { foldIdentifier, quoteLiteral } from '../syntax/identifiers.js';

/**
 * The SQL condition for a psql pattern, such as `app.user_*`, where the schema is `n`. With no
 * pattern, it is for the user's own objects. `isVisible` is the condition for being on the search
 * path.
 */
export function matching(pattern: string | undefined, column: string, isVisible: string): string {
  if (pattern === undefined)
    return `n.nspname !~ '^pg_(?!temp)' and n.nspname <> 'information_schema' and ${isVisible}`;
  const parts = [''];
  for (const [text, quoted] of pattern.matchAll(/"((?:[^"]|"")*)"?|[^]/g)) {
    if (text === '.') parts.push('');
    else if (quoted !== undefined)
      parts[parts.length - 1] += quoted
        .replaceAll('""', '"')
        .replace(/[|*+?()[\]{}.^$\\]/g, '\\$&');
    else
      parts[parts.length - 1] +=
        text === '*' ? '.*' : text === '?' ? '.' : text === '$' ? '\\$' : foldIdentifier(text);
  }
  const [name, schema] = parts.reverse().map((part) => quoteLiteral(`^(${part})$`));
  return `${column} ~ ${name} and ${schema === undefined ? isVisible : `n.nspname ~ ${schema}`}`;
}

import { foldIdentifier, quoteLiteral } from '../syntax/identifiers.js';

/** What a pattern's special characters are in a regular expression. */
const SPECIALS = new Map(Object.entries({ '*': '.*', '?': '.', $: '\\$' }));

function quotedAsRegExp(quoted: string): string {
  return quoted.replaceAll('""', '"').replace(/[|*+?()[\]{}.^$\\]/g, '\\$&');
}

/**
 * The SQL condition that `column` matches a psql pattern, such as `app.user_*`. The query must call
 * its `pg_namespace` row `n`. With no pattern, the user's own objects match. `isVisible` is the
 * condition for being on the search path.
 */
export function matching(pattern: string | undefined, column: string, isVisible: string): string {
  if (pattern === undefined)
    return `n.nspname !~ '^pg_(?!temp)' and n.nspname <> 'information_schema' and ${isVisible}`;
  const parts = [''];
  for (const [text, quoted] of pattern.matchAll(/"((?:[^"]|"")*)"?|[^]/g)) {
    if (text === '.') parts.push('');
    else if (quoted !== undefined) parts[parts.length - 1] += quotedAsRegExp(quoted);
    else parts[parts.length - 1] += SPECIALS.get(text) ?? foldIdentifier(text);
  }
  const [name, schema] = parts.reverse().map((part) => quoteLiteral(`^(${part})$`));
  return `${column} ~ ${name} and ${schema === undefined ? isVisible : `n.nspname ~ ${schema}`}`;
}

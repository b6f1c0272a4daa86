export interface Literal {
  /** Where it starts. */
  readonly location: number;
  /** A number's digits, or a string with its quoting undone. */
  readonly text: string;
}

/** In other texts, offsets are not those of the parser, or quotes may not be what they seem. */
const IS_PLAIN = /^(?!.*(?:--|\/\*|\$\D|'\s+'))[\t\n\r -[\]-~]*$/s;

/** A name, a parameter or an unusual number, to be passed over; or a string; or a decimal or a small integer. */
const TOKEN = /"[^"]*"|'([^']*(?:''[^']*)*)'|(\d{1,9}(\.\d+)?)(?![\w.])|[\w$.]+/g;

/** A statement's literals, and what is left without them. Texts with the same `outline` parse alike. */
export function splitLiterals(sql: string): { outline: string; literals: Literal[] } | undefined {
  if (!IS_PLAIN.test(sql)) return undefined;
  const literals: Literal[] = [];
  let outline = '';
  let copied = 0;
  TOKEN.lastIndex = 0;
  for (let token; (token = TOKEN.exec(sql));) {
    const { 1: string, 2: number, 3: fraction, index: location } = token;
    // A prefix such as E or X changes what a string means.
    if (string === undefined ? number === undefined : /[\w&]/.test(sql.charAt(location - 1))) continue;
    literals.push({ location, text: number ?? string.replaceAll("''", "'") });
    outline += sql.slice(copied, location) + (number === undefined ? '\\s' : fraction ? '\\d' : '\\i');
    copied = TOKEN.lastIndex;
  }
  return { outline: outline + sql.slice(copied), literals };
}

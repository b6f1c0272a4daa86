/**
 * A text with its literals taken out. Texts with the same `outline` differ in nothing but those
 * literals' values.
 */
export interface OutlinedText {
  readonly outline: string;
  /** A number's digits, or a string with its quoting undone. */
  readonly literals: readonly string[];
  /** Where each literal starts in the text. */
  readonly offsets: readonly number[];
}

/** Texts beyond these are mostly data, which is stored sooner if it is compiled as it stands. */
const LONGEST_TEXT = 20_000;
const MOST_LITERALS = 200;

const QUERY_START = /^[\s(]*(?:select|insert|update|delete|with|values|merge)\b/i;
/**
 * A plain string, a dollar-quoted one, or a number whose type its form decides; or else something
 * to pass over. A mistake here costs only sharing, since a literal is left open only where the
 * parser found the same one.
 */
const TOKEN = new RegExp(
  [
    /'([^']*(?:''[^']*)*)'/,
    /(\$(?:[A-Za-z_]\w*)?\$)([^]*?)\2/,
    /(\d{1,9}(\.\d+)?|[1-9]\d{10,17})(?![\w$.\u0080-\uffff])/,
    /[eE]'(?:[^'\\]|\\[^]|'')*'|"[^"]*"|--.*|\/\*[^]*?\*\/|[\w$.\u0080-\uffff]+/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
/** No text that parses has this character. */
const MARK = '\0';

function numberMark(digits: string, hasFraction: boolean): string {
  if (hasFraction) return 'numeric';
  return digits.length <= 9 ? 'int4' : 'int8';
}

/** `undefined` for a text that is not a query, has no literals, or is beyond the limits above. */
export function outlineOf(sql: string): OutlinedText | undefined {
  if (sql.length > LONGEST_TEXT || !QUERY_START.test(sql) || sql.includes(MARK)) return undefined;
  const literals: string[] = [];
  const offsets: number[] = [];
  let outline = '';
  let copied = 0;
  TOKEN.lastIndex = 0;
  for (let token = TOKEN.exec(sql); token; token = TOKEN.exec(sql)) {
    const { 1: plain, 2: dollars, 3: dollarQuoted, 4: digits, 5: fraction, index } = token;
    const literal = plain?.replaceAll("''", "'") ?? dollarQuoted ?? digits;
    if (literal === undefined) continue;
    if (literals.length === MOST_LITERALS) return undefined;
    const kind =
      digits === undefined ? (dollars ?? '') : numberMark(digits, fraction !== undefined);
    literals.push(literal);
    offsets.push(index);
    outline += sql.slice(copied, index) + MARK + kind + MARK;
    copied = TOKEN.lastIndex;
  }
  return literals.length > 0
    ? { outline: outline + sql.slice(copied), literals, offsets }
    : undefined;
}

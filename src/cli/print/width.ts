import { eastAsianWidth } from 'get-east-asian-width';

let zeroWidth: RegExp | undefined;

/** How many columns of a terminal some text takes. Like psql, it goes one character at a time. */
export function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  zeroWidth ??= new RegExp('(?!\\u00ad)[\\p{Mn}\\p{Me}\\p{Cf}]', 'u');
  let width = 0;
  for (const character of text)
    if (!zeroWidth.test(character)) width += eastAsianWidth(character.codePointAt(0)!);
  return width;
}

/** Shows control characters, which would otherwise move the cursor or reprogram the terminal. */
export function visible(line: string, tabStop: number): string {
  return line.split(/([^ -~\u00a0-\uffff])/).reduce((shown, part, i) => {
    if (i % 2 === 0) return shown + part;
    if (part === '\t') return shown + ' '.repeat(tabStop - (displayWidth(shown) % tabStop));
    if (part === '\r') return `${shown}\\r`;
    const code = part.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
    return shown + (part < '\x80' ? `\\x${code}` : `\\u00${code}`);
  });
}

/** Comments, the templates' own short strings, brackets, semicolons, and runs of anything else. */
const TOKEN = /\/\/.*\n|\/\*.*?\*\/|'[^']*'|\s+|[(){};]|[^\s(){};'/]+|[^]/g;
/** What comes before a brace that opens an object or a pattern, and not a block. */
const BEFORE_OBJECT = /(?:[(,=?[]|\b(?:const|let|return))\s*$/;
/** What may follow the end of a block on the same line. */
const CONTINUES_BLOCK = /^(?:[),;]|else$|catch$|finally$)/;
const INDENT = '  ';

/**
 * Puts generated code one statement to a line, indented. It changes only white space, and relies on
 * the templates ending every statement with a semicolon or a brace.
 */
export function layOut(code: string): string {
  const lines: string[] = [];
  const open: ('block' | 'inline')[] = [];
  let line = '';
  let hasClosedBlock = false;
  const endLine = (): void => {
    const depth = open.filter((bracket) => bracket === 'block').length;
    if (line.trim() !== '') lines.push(INDENT.repeat(depth) + line.trim());
    line = '';
  };
  for (const [token] of code.matchAll(TOKEN)) {
    if (/^\s/.test(token)) {
      if (!/[ (]$/.test(line)) line += ' ';
      continue;
    }
    if (hasClosedBlock && !CONTINUES_BLOCK.test(token)) endLine();
    hasClosedBlock = false;
    if (token.startsWith('//')) {
      endLine();
      line = token;
      endLine();
    } else if (token === '{' && !BEFORE_OBJECT.test(line)) {
      line += token;
      endLine();
      open.push('block');
    } else if (token === '}' && open.at(-1) === 'block') {
      endLine();
      open.pop();
      line = token;
      hasClosedBlock = true;
    } else {
      line += token;
      if (token === '(' || token === '{') open.push('inline');
      else if (token === ')' || token === '}') open.pop();
      else if (token === ';' && open.at(-1) !== 'inline') endLine();
    }
  }
  endLine();
  return lines.join('\n');
}

import { watchGeneratedCode } from '../../codegen/compile.js';
import { commentText } from '../../codegen/readable.js';
import { describeStack } from '../../errors/frame.js';
import type { Session } from '../../session/session.js';
import { stderr } from './terminal.js';

/**
 * `--show-js`: prints each piece of code as it is compiled, under a line that says what it is for.
 */
export function showGeneratedCode({ cx }: Session): void {
  watchGeneratedCode((subject, { text, constants }) => {
    const [innermost] = describeStack(cx.frame);
    const headings =
      subject === 'routine' ? [] : [`${subject} of: ${innermost?.text ?? cx.currentQuery}`];
    for (const [value, name] of constants)
      if (typeof value === 'string') headings.push(`${name} is ${JSON.stringify(value)}`);
    stderr.write(`${headings.map((line) => `// ${commentText(line)}\n`).join('')}${text}\n\n`);
  });
}

const MASK = '***';

/** Hides the passwords of URLs, of connection strings and of statements such as CREATE ROLE. */
export function withoutPasswords(text: string): string {
  return text
    .replace(/(:\/\/[^\s:/@]*:)\S*@/g, `$1${MASK}@`)
    .replace(/(\bpassword=)[^\s&']+/gi, `$1${MASK}`)
    .replace(/(\bpassword\s+E?')(?:[^'\n]|'')*'/gi, `$1${MASK}'`);
}

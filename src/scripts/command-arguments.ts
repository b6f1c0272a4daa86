import { sqlError, type SqlError } from '../errors/sql-error.js';
import { interpolationAt, type VariableLookup } from '../syntax/script-variables.js';

export interface CommandArguments {
  readonly values: readonly string[];
  /** How many characters the arguments took. Another command may follow, or SQL after `\\`. */
  readonly length: number;
}

const QUOTED = /'((?:[^'\\]|\\[^]|'')*)'|"[^"]*"/y;
const ESCAPE = /((?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}))+)|\\([^])|''/g;
const CONTROLS = new Map(Object.entries({ n: '\n', t: '\t', b: '\b', r: '\r', f: '\f' }));

export function commandError(message: string, hint?: string): SqlError {
  return sqlError('syntax_error', message, { hint });
}

/**
 * Splits the arguments of a backslash command, removing single quotes and replacing variables.
 * Double quotes stay, for the commands that take SQL names.
 */
export function readArguments(text: string, lookUp: VariableLookup): CommandArguments {
  const values: string[] = [];
  let value: string | undefined;
  let at = 0;
  while (at < text.length && text[at] !== '\\') {
    if (/[ \t\f\v]/.test(text[at])) {
      if (value !== undefined) values.push(value);
      value = undefined;
      at++;
      continue;
    }
    const part = partAt(text, at, lookUp);
    value = (value ?? '') + part.value;
    at += part.length;
  }
  if (value !== undefined) values.push(value);
  return { values, length: text.startsWith('\\\\', at) ? at + 2 : at };
}

function partAt(
  text: string,
  at: number,
  lookUp: VariableLookup,
): { value: string; length: number } {
  const character = text[at];
  if (character === '`') {
    throw sqlError(
      'feature_not_supported',
      'shell commands in backticks are never run by pgplume',
      {
        hint: 'Pass the value in with -v NAME=VALUE.',
      },
    );
  }
  const variable = character === ':' && interpolationAt(text, at, lookUp);
  if (variable) return variable;
  if (character !== "'" && character !== '"') return { value: character, length: 1 };
  QUOTED.lastIndex = at;
  const match = QUOTED.exec(text);
  if (!match) throw commandError('unterminated quoted string');
  return { value: match[1] === undefined ? match[0] : unescape(match[1]), length: match[0].length };
}

function unescape(text: string): string {
  return text.replace(ESCAPE, (_, bytes?: string, character?: string) => {
    if (character) return CONTROLS.get(character) ?? character;
    if (!bytes) return "'";
    const codes = bytes.split('\\').slice(1);
    return Buffer.from(
      codes.map((code) => (code[0] === 'x' ? parseInt(code.slice(1), 16) : parseInt(code, 8))),
    ).toString();
  });
}

/** psql takes any unambiguous prefix of true, false, yes, no, on and off. */
export function readBoolean(text: string, subject: string): boolean {
  const word = text.toLowerCase();
  if (/^(?:t|tr|tru|true|y|ye|yes|on|1)$/.test(word)) return true;
  if (/^(?:f|fa|fal|fals|false|n|no|of|off|0)$/.test(word)) return false;
  throw commandError(`unrecognized value "${text}" for "${subject}": Boolean expected`);
}

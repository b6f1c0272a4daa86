import { sqlError } from '../../errors/sql-error.js';
import { requireOneCharacterEscape } from '../text/like.js';

const TRANSLATIONS = new Map([
  ['%', '.*'],
  ['_', '.'],
  ['(', '(?:'],
  ['\\', '\\\\'],
  ['.', '\\.'],
  ['^', '\\^'],
  ['$', '\\$'],
]);

/**
 * Of the three parts that escaped quotes mark off, the first takes as little as it can and the
 * second is captured.
 */
const SEPARATORS = ['){1,1}?(', '){1,1}(?:'];

/** Turns a SIMILAR TO pattern into a regular expression. */
export function similarToRegex(pattern: string, escape = '\\'): string {
  requireOneCharacterEscape(escape);
  let result = '';
  let separators = 0;
  let isEscaped = false;
  let bracketDepth = 0;
  /**
   * What has been read of the outermost bracket expression. A `]` at its very start is a member.
   */
  let members = '';
  for (const character of pattern) {
    if (isEscaped) {
      isEscaped = false;
      members += '\\';
      if (character !== '"' || bracketDepth > 0) result += `\\${character}`;
      else if (separators < SEPARATORS.length) result += SEPARATORS[separators++];
      else
        throw sqlError(
          'invalid_use_of_escape_character',
          'SQL regular expression may not contain more than two escape-double-quote separators',
        );
    } else if (character === escape) isEscaped = true;
    else if (bracketDepth > 0) {
      result += character === '\\' ? '\\\\' : character;
      if (character === '[') bracketDepth++;
      else if (character === ']' && members !== '' && members !== '^') bracketDepth--;
      members += character;
    } else {
      if (character === '[') {
        bracketDepth = 1;
        members = '';
      }
      result += TRANSLATIONS.get(character) ?? character;
    }
  }
  return `^(?:${result})$`;
}

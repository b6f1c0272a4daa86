import { foldIdentifier } from '../../syntax/identifiers.js';
import { invalidParameter } from '../../types/data-errors.js';
import { ArrayValue } from '../../types/value.js';
import { fn, type Family } from '../declare.js';

function parseQualifiedName(text: string, strict: boolean): ArrayValue {
  const refuse = (detail?: string): never => {
    throw invalidParameter(`string is not a valid identifier: "${text}"`, { detail });
  };
  const part =
    /[ \t-\r]*(?:"((?:""|[^"])*)("?)|([a-zA-Z_\x80-\uffff][\w$\x80-\uffff]*))?[ \t-\r]*(\.?)/y;
  const names: string[] = [];
  for (;;) {
    const [, quoted, closing, plain, dot] = part.exec(text)!;
    if (closing === '') refuse('String has unclosed double quotes.');
    if (quoted === '') refuse('Quoted identifier must not be empty.');
    if (!quoted && !plain) {
      if (dot) refuse('No valid identifier before ".".');
      refuse(names.length > 0 ? 'No valid identifier after ".".' : undefined);
    }
    names.push(quoted?.replaceAll('""', '"') ?? foldIdentifier(plain));
    if (!dot) return strict && part.lastIndex < text.length ? refuse() : ArrayValue.of(names);
  }
}

export const identifierParsing: Family = () => [
  fn('parse_ident(str text, strict bool = true) _text', parseQualifiedName),
];

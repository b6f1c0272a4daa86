import { requireMemory } from '../../errors/memory.js';
import { sqlError } from '../../errors/sql-error.js';
import { quoteIdentifier, quoteLiteral } from '../../syntax/identifiers.js';
import { characterLength } from '../../types/characters.js';
import { invalidParameter, outOfRange } from '../../types/data-errors.js';
import { parseInt4 } from '../../types/integer.js';

const HINT = 'For a single "%" use "%%".';

function unterminated(): never {
  throw invalidParameter('unterminated format() type specifier', { hint: HINT });
}

function checkedNumber(value: number): number {
  if (Math.abs(value) >= 2 ** 31) throw outOfRange('number is out of range');
  return value;
}

function argumentNumber(digits: string | undefined): number | undefined {
  if (digits === undefined) return undefined;
  if (Number(digits) === 0)
    throw invalidParameter('format specifies argument 0, but arguments are numbered from 1');
  return checkedNumber(Number(digits));
}

function convert(conversion: string, text: string | null): string {
  if (conversion === 's') return text ?? '';
  if (conversion === 'L') return text === null ? 'NULL' : quoteLiteral(text);
  if (text === null)
    throw sqlError(
      'null_value_not_allowed',
      'null values cannot be formatted as an SQL identifier',
    );
  return quoteIdentifier(text);
}

/** `%[position$][-][width | * | *position$]conversion` */
const SPECIFIER = /%(?:(\d+)\$)?(-*)(?:(\*)(?:(\d+)(\$?))?|(\d*))(.?)/suy;

/** The work of `format()`, given its arguments as text. */
export function formatString(template: string, args: readonly (string | null)[]): string {
  let next = 0;
  const take = (position: number | undefined): string | null => {
    if (position !== undefined) next = position - 1;
    if (next >= args.length) throw invalidParameter('too few arguments for format()');
    return args[next++];
  };
  let result = '';
  let copied = 0;
  for (let start = template.indexOf('%'); start >= 0; start = template.indexOf('%', copied)) {
    result += template.slice(copied, start);
    copied = start + 2;
    const symbol = template[start + 1];
    if (symbol === '%' || symbol === 's' || symbol === 'I' || symbol === 'L') {
      result += symbol === '%' ? symbol : convert(symbol, take(undefined));
      continue;
    }
    SPECIFIER.lastIndex = start;
    const [
      specifier,
      positionDigits,
      minus,
      star,
      widthPositionDigits,
      dollar,
      widthDigits,
      conversion,
    ] = SPECIFIER.exec(template)!;
    copied = start + specifier.length;
    const position = argumentNumber(positionDigits);
    if (dollar === '')
      throw conversion
        ? invalidParameter('width argument position must be ended by "$"')
        : unterminated();
    const widthPosition = argumentNumber(widthPositionDigits);
    const fixedWidth = checkedNumber(Number(widthDigits ?? 0));
    if (!conversion) unterminated();
    if (!'sIL'.includes(conversion))
      throw invalidParameter(`unrecognized format() type specifier "${conversion}"`, {
        hint: HINT,
      });
    const width = star ? parseInt4(take(widthPosition) ?? '0') : fixedWidth;
    const text = convert(conversion, take(position));
    const length = Math.max(Math.abs(checkedNumber(width)) - characterLength(text), 0);
    requireMemory(length + text.length);
    const padding = ' '.repeat(length);
    result += minus || width < 0 ? text + padding : padding + text;
  }
  return result + template.slice(copied);
}

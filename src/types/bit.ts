import { sqlError } from '../errors/sql-error.js';
import { utf8Bytes } from './bytea.js';
import { TYPE } from './oids.js';
import { compareNatively, identityKey } from './ordering.js';
import { declaredLength, MAX_DECLARED_LENGTH, PLAIN_STRING } from './text.js';
import { NO_TYPMOD, type Modifiers, type Type } from './type.js';

/** A bit string is a string of the characters 0 and 1. */
function parseBits(text: string, length: number, fit: Modifiers<string>['apply']): string {
  const isHex = /^x/i.test(text);
  const digits = text.replace(/^[bx]/i, '');
  const stray = (isHex ? /[^\da-fA-F]/u : /[^01]/u).exec(digits);
  if (stray) {
    // A wrong length is reported before a wrong digit.
    if (length > 0) fit('0'.repeat(utf8Bytes(digits).length * (isHex ? 4 : 1)), length, false);
    throw sqlError(
      'invalid_text_representation',
      `"${stray[0]}" is not a valid ${isHex ? 'hexadecimal' : 'binary'} digit`,
    );
  }
  return isHex
    ? digits.replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, '0'))
    : digits;
}

function bitLength(typeName: string, apply: Modifiers<string>['apply']): Modifiers<string> {
  return {
    pack: (modifiers) => declaredLength(modifiers, typeName, MAX_DECLARED_LENGTH * 8),
    format: (typmod) => `(${typmod})`,
    apply,
  };
}

function fitExactly(bits: string, length: number, explicit: boolean): string {
  if (explicit || bits.length === length) return bits.slice(0, length).padEnd(length, '0');
  throw sqlError(
    'string_data_length_mismatch',
    `bit string length ${bits.length} does not match type bit(${length})`,
  );
}

function fitWithin(bits: string, length: number, explicit: boolean): string {
  if (explicit || bits.length <= length) return bits.slice(0, length);
  throw sqlError(
    'string_data_right_truncation',
    `bit string too long for type bit varying(${length})`,
  );
}

const BITS = {
  ...PLAIN_STRING,
  category: 'V',
  compare: compareNatively,
  key: identityKey,
  primitive: true,
} as const;

export const BIT_TYPES: readonly Type<string>[] = [
  {
    ...BITS,
    oid: TYPE.bit,
    name: 'bit',
    array: 1561,
    parse: (text, _, length = NO_TYPMOD) => parseBits(text, length, fitExactly),
    modifiers: bitLength('bit', fitExactly),
  },
  {
    ...BITS,
    oid: TYPE.varbit,
    name: 'varbit',
    array: 1563,
    preferred: true,
    parse: (text, _, length = NO_TYPMOD) => parseBits(text, length, fitWithin),
    modifiers: bitLength('varbit', fitWithin),
  },
];

import { trimSpace } from './ascii.js';
import { invalidSyntax, outOfRange } from './data-errors.js';
import { TYPE } from './oids.js';
import { compareNatively, identityKey } from './ordering.js';
import { PLAIN_STRING } from './text.js';
import type { Type } from './type.js';

/** A MAC address is held as it prints. */
export function macFromOctets(octets: readonly number[]): string {
  return octets.map((octet) => octet.toString(16).padStart(2, '0')).join(':');
}

export function octetsOfMac(address: string): number[] {
  return address.split(':').map((pair) => parseInt(pair, 16));
}

/** Six octets become eight by taking FF:FE in the middle. */
export function widenMac(octets: readonly number[]): string {
  return macFromOctets(octets.length === 8 ? octets : octets.toSpliced(3, 0, 0xff, 0xfe));
}

/** `X` is any number of digits, and `x` is two, or one before a separator. */
const LAYOUTS = [
  'X:X:X:X:X:X',
  'X-X-X-X-X-X',
  'xxx:xxx',
  'xxx-xxx',
  'xx\\.xx\\.xx',
  'xx-xx-xx',
  'xxxxxx',
];

function parseMac(text: string): string {
  for (const layout of LAYOUTS) {
    const pattern = layout
      .replaceAll('x', '(\\w\\w|\\w(?!\\w))')
      .replaceAll('X', '(\\w+)')
      .replaceAll('\\w', '[\\da-f]');
    const match = new RegExp(`^${pattern}$`, 'i').exec(trimSpace(text));
    if (!match) continue;
    const octets = match.slice(1).map((digits) => parseInt(digits, 16));
    if (octets.some((octet) => octet > 255))
      throw outOfRange(`invalid octet value in "macaddr" value: "${text}"`);
    return macFromOctets(octets);
  }
  throw invalidSyntax('macaddr', text);
}

function parseMac8(text: string): string {
  const trimmed = trimSpace(text);
  const isWellFormed =
    /^(?:[\da-f]{2}[-:.]?)+$/i.test(trimmed) && new Set(trimmed.match(/[-:.]/g)).size <= 1;
  const pairs = trimmed.match(/\w\w/g) ?? [];
  if (!isWellFormed || (pairs.length !== 6 && pairs.length !== 8))
    throw invalidSyntax('macaddr8', text);
  return widenMac(pairs.map((pair) => parseInt(pair, 16)));
}

const MAC = {
  ...PLAIN_STRING,
  category: 'U',
  compare: compareNatively,
  key: identityKey,
  primitive: true,
} as const;

export const MAC_TYPES: readonly Type<string>[] = [
  { ...MAC, oid: TYPE.macaddr, name: 'macaddr', array: 1040, length: 6, parse: parseMac },
  { ...MAC, oid: TYPE.macaddr8, name: 'macaddr8', array: 775, length: 8, parse: parseMac8 },
];

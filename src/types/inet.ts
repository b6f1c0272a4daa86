import { sqlError } from '../errors/sql-error.js';
import { invalidSyntax } from './data-errors.js';
import type { Extent } from './indexing.js';
import { TYPE } from './oids.js';
import { compareNatively } from './ordering.js';
import type { Type } from './type.js';

/** An inet or a cidr. */
export interface Inet {
  /** 32 for IPv4 and 128 for IPv6. */
  readonly width: number;
  readonly address: bigint;
  /** The length of the network's part of the address. */
  readonly prefix: number;
}

export function hostMask({ width, prefix }: Inet): bigint {
  return (1n << BigInt(width - prefix)) - 1n;
}

/** The address with the host's bits cleared. */
export function networkOf(value: Inet, prefix = value.prefix): Inet {
  return { width: value.width, address: value.address & ~hostMask({ ...value, prefix }), prefix };
}

function joinGroups(groups: readonly number[], groupBits: number, count: number): bigint {
  let address = 0n;
  for (let i = 0; i < count; i++) address = (address << BigInt(groupBits)) | BigInt(groups[i] ?? 0);
  return address;
}

export function splitGroups({ width, address }: Inet): number[] {
  const groupBits = width === 32 ? 8 : 16;
  return Array.from({ length: width / groupBits }, (_, i) =>
    Number(BigInt.asUintN(groupBits, address >> BigInt(width - groupBits * (i + 1)))),
  );
}

/**
 * A cidr with no length takes that of its address class, widened to cover the octets that were
 * written.
 */
function classfulPrefix(octets: readonly number[]): number {
  const [first] = octets;
  if (first === 224 && octets.length === 1) return 4;
  return Math.max(prefixOfClass(first), octets.length * 8);
}

function prefixOfClass(firstOctet: number): number {
  if (firstOctet >= 240) return 32;
  if (firstOctet >= 224) return 8;
  if (firstOctet >= 192) return 24;
  return firstOctet >= 128 ? 16 : 8;
}

/** Both capture the dotted octets, the hexadecimal ones (which only a cidr has) and the length. */
const CIDR_VERSION_4 = /^(?:(\d+(?:\.\d+)*)|0x([\da-f]+))(?:\/(\d+))?$/i;
const INET_VERSION_4 = /^(\d+(?:\.\d+)*)\.?()(?:\/(\d+))?$/;

function parseVersion4(text: string, isCidr: boolean): Inet | undefined {
  const match = (isCidr ? CIDR_VERSION_4 : INET_VERSION_4).exec(text);
  if (!match) return undefined;
  const octets =
    match[1]?.split('.').map(Number) ??
    Array.from(match[2].matchAll(/..?/g), ([pair]) => parseInt(pair.padEnd(2, '0'), 16));
  const defaultPrefix = isCidr ? classfulPrefix(octets) : 32;
  const prefix = match[3] ? Number(match[3]) : defaultPrefix;
  if (octets.length > 4 || octets.some((octet) => octet > 255) || prefix > 32) return undefined;
  if (!isCidr && prefix >> 3 > octets.length) return undefined;
  return { width: 32, address: joinGroups(octets, 8, 4), prefix };
}

function parseWords(text: string, mayEndInVersion4: boolean): number[] {
  if (text === '') return [];
  return text.split(':').flatMap((word, i, words) => {
    if (/^[\da-f]{1,4}$/i.test(word)) return parseInt(word, 16);
    const isDotted =
      mayEndInVersion4 &&
      i === words.length - 1 &&
      /^(0|[1-9]\d*)(\.(0|[1-9]\d*)){1,3}$/.test(word);
    const embedded = isDotted ? parseVersion4(word, true) : undefined;
    return embedded ? [Number(embedded.address >> 16n), Number(embedded.address & 0xffffn)] : NaN;
  });
}

function parseVersion6(text: string): Inet | undefined {
  const match = /^([^/]+)(?:\/(0|[1-9]\d*))?$/.exec(text);
  if (!match) return undefined;
  const halves = match[1].split('::');
  const [head, tail = []] = halves.map((half, i) => parseWords(half, i === halves.length - 1));
  const missing = 8 - head.length - tail.length;
  const prefix = Number(match[2] ?? 128);
  if (halves.length > 2 || prefix > 128 || (halves.length === 2 ? missing < 1 : missing !== 0))
    return undefined;
  const words = [...head, ...new Array<number>(missing).fill(0), ...tail];
  return words.includes(NaN)
    ? undefined
    : { width: 128, address: joinGroups(words, 16, 8), prefix };
}

function parseInet(text: string, typeName: 'inet' | 'cidr'): Inet {
  const value = text.includes(':') ? parseVersion6(text) : parseVersion4(text, typeName === 'cidr');
  if (!value) throw invalidSyntax(typeName, text);
  if (typeName === 'cidr' && (value.address & hostMask(value)) !== 0n) {
    throw sqlError('invalid_text_representation', `invalid cidr value: "${text}"`, {
      detail: 'Value has bits set to right of mask.',
    });
  }
  return value;
}

/** The first of the longest runs of zeros. */
export function longestZeroRun(words: readonly number[]): { start: number; length: number } {
  let best = { start: 0, length: 0 };
  let length = 0;
  words.forEach((word, i) => {
    length = word === 0 ? length + 1 : 0;
    if (length > best.length) best = { start: i - length + 1, length };
  });
  return best;
}

export function formatWords(words: readonly number[]): string {
  return words.map((word) => word.toString(16)).join(':');
}

export function formatAddress(value: Inet): string {
  const groups = splitGroups(value);
  if (value.width === 32) return groups.join('.');
  const { start, length } = longestZeroRun(groups);
  if (length < 2) return formatWords(groups);
  if (start === 0 && (length === 6 || (length === 5 && groups[5] === 0xffff))) {
    return `::${length === 5 ? 'ffff:' : ''}${formatAddress({ ...value, width: 32 })}`;
  }
  return `${formatWords(groups.slice(0, start))}::${formatWords(groups.slice(start + length))}`;
}

export function formatWithPrefix(value: Inet): string {
  return `${formatAddress(value)}/${value.prefix}`;
}

export function formatInet(value: Inet): string {
  return value.prefix === value.width ? formatAddress(value) : formatWithPrefix(value);
}

/** Orders two networks by the leading bits that both prefixes cover. */
export function compareSharedPrefix(a: Inet, b: Inet): number {
  const shift = BigInt(a.width - Math.min(a.prefix, b.prefix));
  return a.width - b.width || compareNatively(a.address >> shift, b.address >> shift);
}

function compareInet(a: Inet, b: Inet): number {
  return compareSharedPrefix(a, b) || a.prefix - b.prefix || compareNatively(a.address, b.address);
}

/** The addresses of a value's network, on one line where IPv6 comes after IPv4. */
export function addressesOf(value: Inet): Extent<bigint> {
  const mask = hostMask(value);
  const address = value.address + (value.width === 32 ? 0n : 1n << 128n);
  return { lower: address & ~mask, upper: address | mask };
}

const NETWORK = {
  kind: 'base',
  category: 'I',
  length: -1,
  compare: compareInet,
  key: formatWithPrefix,
  extents: { compare: compareNatively, of: addressesOf },
} as const;

export const INET_TYPES: readonly Type<Inet>[] = [
  {
    ...NETWORK,
    oid: TYPE.inet,
    name: 'inet',
    array: 1041,
    preferred: true,
    parse: (text) => parseInet(text, 'inet'),
    format: formatInet,
  },
  {
    ...NETWORK,
    oid: TYPE.cidr,
    name: 'cidr',
    array: 651,
    parse: (text) => parseInet(text, 'cidr'),
    format: formatWithPrefix,
  },
];

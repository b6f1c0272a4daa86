import { invalidParameter, outOfRange } from '../../types/data-errors.js';
import { byExtents, type Extent, type IndexUse, type Span } from '../../types/indexing.js';
import {
  addressesOf,
  compareSharedPrefix,
  formatAddress,
  formatInet,
  formatWithPrefix,
  formatWords,
  hostMask,
  longestZeroRun,
  networkOf,
  splitGroups,
  type Inet,
} from '../../types/inet.js';
import { fitsInt8, toInt8 } from '../../types/integer.js';
import type { Int8 } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import { cast, fn, indexed, operator, relabel, type Declaration, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { castsToStrings } from '../text/operators.js';

function withAddress(value: Inet, address: bigint, prefix = value.prefix): Inet {
  return { width: value.width, address: BigInt.asUintN(value.width, address), prefix };
}

function withPrefix(value: Inet, prefix: number): Inet {
  if (prefix < -1 || prefix > value.width) throw invalidParameter(`invalid mask length: ${prefix}`);
  return withAddress(value, value.address, prefix === -1 ? value.width : prefix);
}

/** In the order of addresses, a network's subnets lie between itself and its last host. */
function subnetsOf(value: Inet): Span {
  const high = withAddress(value, value.address | hostMask(value), value.width);
  return { low: networkOf(value), high };
}

/** `inner` is the operand, if any, that must be a subnet of the other. */
function containment(
  symbol: string,
  name: string,
  holds: (a: number, b: number) => boolean,
  inner?: 0 | 1,
): Declaration {
  const touching = (value: Inet): Extent[] => [addressesOf(value)];
  const uses: IndexUse[] = [byExtents(0, touching), byExtents(1, touching)];
  if (inner !== undefined) uses.push({ finds: 'span', operand: inner, search: subnetsOf });
  return operator(
    symbol,
    `network_${name}(inet, inet) bool`,
    indexed(
      (a: Inet, b: Inet) => holds(a.prefix, b.prefix) && compareSharedPrefix(a, b) === 0,
      uses,
    ),
  );
}

function requireSameFamily(a: Inet, b: Inet, verb: string): void {
  if (a.width !== b.width) throw invalidParameter(`cannot ${verb} inet values of different sizes`);
}

function bitwise(
  symbol: string,
  name: string,
  combine: (a: bigint, b: bigint) => bigint,
): Declaration {
  return operator(symbol, `inet${name}(inet, inet) inet`, (a: Inet, b: Inet) => {
    requireSameFamily(a, b, name.toUpperCase());
    return withAddress(a, combine(a.address, b.address), Math.max(a.prefix, b.prefix));
  });
}

function move(value: Inet, distance: Int8): Inet {
  const address = value.address + BigInt(distance);
  if (address >> BigInt(value.width) !== 0n) throw outOfRange('result is out of range');
  return withAddress(value, address);
}

function distance(a: Inet, b: Inet): Int8 {
  requireSameFamily(a, b, 'subtract');
  const difference = BigInt.asIntN(128, a.address - b.address);
  if (!fitsInt8(difference)) throw outOfRange('result is out of range');
  return toInt8(difference);
}

function merge(a: Inet, b: Inet): Inet {
  if (a.width !== b.width) throw invalidParameter('cannot merge addresses from different families');
  const differing = a.address === b.address ? 0 : (a.address ^ b.address).toString(2).length;
  return networkOf(a, Math.min(a.prefix, b.prefix, a.width - differing));
}

/** Shows only the groups that the prefix reaches. */
function abbreviate(value: Inet): string {
  const { width, prefix } = value;
  const groups = splitGroups(value);
  if (width === 32)
    return `${groups.slice(0, Math.max(Math.ceil(prefix / 8), 1)).join('.')}/${prefix}`;
  if (prefix === 0) return '::/0';
  const words = groups.slice(0, Math.max(Math.ceil(prefix / 16), 2));
  const { start, length } = longestZeroRun(words);
  if (length === 0) return `${formatWords(words)}/${prefix}`;
  if (start === 0 && words.length > 6 && (length === 6 || (length === 5 && words[5] === 0xffff))) {
    const octets = splitGroups({ ...value, width: 32 }).slice(
      0,
      prefix > 120 ? 4 : 2 * words.length - 12 - (words.length === 8 ? 1 : 0),
    );
    return `::${length === 5 ? 'ffff:' : ''}${octets.join('.')}/${prefix}`;
  }
  return `${formatWords(words.slice(0, start))}::${formatWords(words.slice(start + length))}/${prefix}`;
}

export const networkAddresses: Family = () => [
  comparisons('network_', 'inet'),
  threeWayComparison('network_cmp', 'inet'),
  extremes('inet', 'network_'),
  relabel('cidr', 'inet', 'implicit'),
  cast('inet', 'cidr', 'assignment', (value: Inet) => networkOf(value)),
  castsToStrings('inet', formatWithPrefix),
  (['text', 'varchar', 'bpchar'] as const).map((target) => ({
    kind: 'cast',
    source: 'cidr',
    target,
    context: 'assignment',
    signature: 'text(inet) text',
  })),

  containment('<<', 'sub', (a, b) => a > b, 0),
  containment('<<=', 'subeq', (a, b) => a >= b, 0),
  containment('>>', 'sup', (a, b) => a < b, 1),
  containment('>>=', 'supeq', (a, b) => a <= b, 1),
  containment('&&', 'overlap', () => true),
  bitwise('&', 'and', (a, b) => a & b),
  bitwise('|', 'or', (a, b) => a | b),
  operator('~', 'inetnot(inet) inet', (value: Inet) => withAddress(value, ~value.address)),
  operator('+', 'inetpl(inet, int8) inet', move),
  operator('+', 'int8pl_inet(int8, inet) inet', (steps: Int8, value: Inet) => move(value, steps)),
  operator('-', 'inetmi_int8(inet, int8) inet', (value: Inet, steps: Int8) => move(value, -steps)),
  operator('-', 'inetmi(inet, inet) int8', distance),

  fn('abbrev(inet) text', formatInet),
  fn('abbrev(cidr) text', abbreviate),
  fn('host(inet) text', formatAddress),
  fn('family(inet) int4', ({ width }: Inet) => (width === 32 ? 4 : 6)),
  fn('masklen(inet) int4', ({ prefix }: Inet) => prefix),
  fn('network(inet) cidr', (value: Inet) => networkOf(value)),
  fn('broadcast(inet) inet', (value: Inet) => withAddress(value, value.address | hostMask(value))),
  fn('hostmask(inet) inet', (value: Inet) => withAddress(value, hostMask(value), value.width)),
  fn('netmask(inet) inet', (value: Inet) => withAddress(value, ~hostMask(value), value.width)),
  fn('set_masklen(inet, int4) inet', withPrefix),
  fn('set_masklen(cidr, int4) cidr', (value: Inet, prefix: number) =>
    networkOf(withPrefix(value, prefix)),
  ),
  fn('inet_same_family(inet, inet) bool', (a: Inet, b: Inet) => a.width === b.width),
  fn('inet_merge(inet, inet) cidr', merge),
];

import { outOfRange } from '../../types/data-errors.js';
import { macFromOctets, octetsOfMac, widenMac } from '../../types/macaddr.js';
import { comparisons } from '../comparisons.js';
import { cast, fn, operator, type Family } from '../declare.js';
import { threeWayComparison } from '../extremes.js';

function mapOctets(address: string, map: (octet: number, index: number) => number): string {
  return macFromOctets(octetsOfMac(address).map(map));
}

function narrow(address: string): string {
  const octets = octetsOfMac(address);
  if (octets[3] === 0xff && octets[4] === 0xfe) return macFromOctets(octets.toSpliced(3, 2));
  throw outOfRange('macaddr8 data out of range to convert to macaddr', {
    hint: 'Only addresses that have FF and FE as values in the 4th and 5th bytes from the left, for example xx:xx:xx:ff:fe:xx:xx:xx, are eligible to be converted from macaddr8 to macaddr.',
  });
}

export const macAddresses: Family = () => [
  ['macaddr', 'macaddr8'].map((type) => [
    comparisons(`${type}_`, type, type, { nativeOrder: true }),
    threeWayComparison(`${type}_cmp`, type),
    operator('~', `${type}_not(${type}) ${type}`, (a: string) =>
      mapOctets(a, (octet) => octet ^ 0xff),
    ),
    operator('&', `${type}_and(${type}, ${type}) ${type}`, (a: string, b: string) =>
      mapOctets(a, (octet, i) => octet & octetsOfMac(b)[i]),
    ),
    operator('|', `${type}_or(${type}, ${type}) ${type}`, (a: string, b: string) =>
      mapOctets(a, (octet, i) => octet | octetsOfMac(b)[i]),
    ),
    fn(`trunc(${type}) ${type}`, (a: string) => mapOctets(a, (octet, i) => (i < 3 ? octet : 0))),
  ]),
  fn('macaddr8_set7bit(macaddr8) macaddr8', (a: string) =>
    mapOctets(a, (octet, i) => (i === 0 ? octet | 2 : octet)),
  ),
  cast('macaddr', 'macaddr8', 'implicit', (a: string) => widenMac(octetsOfMac(a))),
  cast('macaddr8', 'macaddr', 'implicit', narrow),
];

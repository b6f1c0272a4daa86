import { inputOutOfRange, invalidSyntax } from './data-errors.js';
import { fitsInt8, toInt8, WHOLE_NUMBER } from './integer.js';
import { TYPE } from './oids.js';
import type { Type } from './type.js';
import type { Int8 } from './value.js';

function parseMoney(text: string): Int8 {
  const match =
    /^\s*(?:\$\s*)?(?:([-+(])\s*(?:\$\s*)?|\$\s*)?([\d,]*)(?:\.([\d,]*))?([-+$)\s]*)$/.exec(text);
  if (!match) throw invalidSyntax('money', text);
  const [, sign, whole, fraction = '', trailer] = match;
  const mills = BigInt(
    whole.replaceAll(',', '') + fraction.replaceAll(',', '').padEnd(3, '0').slice(0, 3),
  );
  const magnitude = (mills + 5n) / 10n;
  const cents = sign === '-' || sign === '(' || trailer.includes('-') ? -magnitude : magnitude;
  if (!fitsInt8(cents)) throw inputOutOfRange('money', text);
  return toInt8(cents);
}

function formatMoney(cents: Int8): string {
  const digits = `${cents < 0 ? -cents : cents}`.padStart(3, '0');
  const dollars = digits.slice(0, -2).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${cents < 0 ? '-' : ''}$${dollars}.${digits.slice(-2)}`;
}

/** A whole number of cents, written as the C locale writes them. */
export const MONEY_TYPE: Type<Int8> = {
  ...WHOLE_NUMBER,
  oid: TYPE.money,
  name: 'money',
  array: 791,
  length: 8,
  parse: parseMoney,
  format: formatMoney,
};

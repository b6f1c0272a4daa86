// Makes the arguments of one call, as typed literals.
import { EDGES, ORDINARY } from './values.js';

const ELEMENTS = [
  'int4',
  'int4',
  'text',
  'text',
  'numeric',
  'float8',
  'int8',
  'bool',
  'date',
  'timestamptz',
  'interval',
  'jsonb',
  'bpchar',
  'bytea',
  'pair',
];
const RANGES = {
  int4: 'int4',
  int8: 'int8',
  numeric: 'num',
  date: 'date',
  timestamp: 'ts',
  timestamptz: 'tstz',
};
const POLYMORPHIC = {
  anyelement: (element) => element,
  anynonarray: (element) => element,
  anycompatible: (element) => element,
  anyarray: (element) => `_${element}`,
  anycompatiblearray: (element) => `_${element}`,
  anyrange: (element) => `${RANGES[element]}range`,
  anymultirange: (element) => `${RANGES[element]}multirange`,
  anyenum: () => 'mood',
  record: () => 'pair',
  any: (_, dice) => dice.pick([...ELEMENTS, '_int4', '_text', 'json', 'timestamp', 'float4']),
};

export function canMake(type) {
  return type in POLYMORPHIC || type.replace(/^_/, '') in EDGES;
}

/** Settles the polymorphic types of a signature on one element type. */
export function concreteTypes(dice, { name, types }) {
  const hasRange = types.some((type) => /^any.*range$/.test(type));
  const elements = hasRange ? Object.keys(RANGES) : ELEMENTS;
  const element = /populate_record|^#=$/.test(name) ? 'pair' : dice.pick(elements);
  return types.map((type) => POLYMORPHIC[type]?.(element, dice) ?? type);
}

function arrayText(dice, type) {
  const element = () =>
    dice.below(8) === 0 ? 'NULL' : `"${textOf(dice, type).replace(/["\\]/g, '\\$&')}"`;
  const row = (length) => `{${dice.some(length, length, element)}}`;
  const shapes = [
    () => '{}',
    () => `[-1:1]=${row(3)}`,
    () => `{${row(2)},${row(2)}}`,
    () => `[0:0][2:4]={${row(3)}}`,
  ];
  return shapes[dice.below(10)]?.() ?? row(1 + dice.below(4));
}

export function textOf(dice, type) {
  if (type.startsWith('_')) return arrayText(dice, type.slice(1));
  return type in ORDINARY && dice.below(5) < 2 ? ORDINARY[type](dice) : dice.pick(EDGES[type]);
}

export function literal(text, type) {
  return `'${text.replaceAll("'", "''")}'::"${type}"`;
}

export function argument(dice, type, meaning) {
  if (dice.below(25) === 0) return `null::"${type}"`;
  return literal(meaning?.(dice) ?? textOf(dice, type), type);
}

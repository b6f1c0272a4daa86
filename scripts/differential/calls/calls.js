// Writes a query that calls one built-in, from a seed.
import { randomFrom } from '../random.js';
import { argument, canMake, concreteTypes, literal, textOf } from './arguments.js';
import { MEANINGS } from './meanings.js';
import { SPELLINGS } from './spellings.js';
import { EDGES, list } from './values.js';

const ZONES = ['UTC', 'America/New_York', 'Australia/Lord_Howe'];
const SEEDS_A_ZONE = 100;
const MODIFIED = {
  numeric: list`numeric(5,2) | numeric(3) | numeric(2,-2) | numeric(2,4) | numeric(38,10)`,
  varchar: list`varchar(1) | varchar(3)`,
  bpchar: list`char | char(4)`,
  bit: list`bit | bit(4) | bit(40) | bit(70)`,
  varbit: list`varbit(2)`,
  time: list`time(0) | time(2)`,
  timetz: list`timetz(0) | timetz(2)`,
  timestamp: list`timestamp(0) | timestamp(3)`,
  timestamptz: list`timestamptz(0) | timestamptz(3)`,
  interval: list`interval(0) | interval year | interval day | interval hour to minute | interval second(1)`,
};
const SLIPS = ['', '', ' ', ...'0-+.,:e_"\\/()[]{}'];

function diceFrom(seed) {
  const random = randomFrom(seed);
  const below = (count) => Math.floor(random() * count);
  return {
    below,
    pick: (choices) => choices[below(choices.length)],
    some: (least, most, make) => Array.from({ length: least + below(most - least + 1) }, make),
  };
}

const columnsFor = (values) => values.map((_, index) => `c${index}`);

/** Constants are folded and columns go through generated code, which may be another body. */
function applied(dice, values, write) {
  if (values.length === 0 || dice.below(4) > 0) return `select ${write(values)}`;
  const columns = columnsFor(values);
  return `select ${write(columns)} from (select ${values.join(', ')} offset 0) t(${columns})`;
}

/** The types of one call: defaults may be left out, and `variadic "any"` takes several. */
function typesFor(dice, { name, types, isVariadic, defaults = 0 }) {
  const given = types.slice(0, types.length - dice.below(defaults + 1));
  if (isVariadic && given.at(-1) === 'any') given.push(...dice.some(0, 3, () => 'any'));
  return concreteTypes(dice, { name, types: given });
}

function argumentsFor(dice, builtIn) {
  return typesFor(dice, builtIn).map((type, index) =>
    argument(dice, type, builtIn.meanings[index]),
  );
}

function rowsOf(dice, types) {
  const row = (_, index) => `(${[index, ...types.map((type) => argument(dice, type))].join(', ')})`;
  return `from (values ${dice.some(1, 5, row).join(', ')}) t(${['n', ...columnsFor(types)]})`;
}

function orderedSet(dice, builtIn) {
  const { name, types, isVariadic } = builtIn;
  const concrete = concreteTypes(dice, builtIn);
  const fraction = () => dice.pick(list`0 | 1 | 0.5 | 0.25 | 0.9 | 0.333 | 1.5 | NaN`);
  const fractions = () => `{${dice.some(0, 3, fraction)}}`;
  const meaning = isVariadic ? undefined : { float8: fraction, _float8: fractions }[types[0]];
  const direct = name === 'mode' ? '' : argument(dice, concrete[0], meaning);
  const order = dice.pick(['', ' desc', ' nulls first']);
  return `select ${name}(${direct}) within group (order by c0${order}) ${rowsOf(dice, concrete.slice(-1))}`;
}

function overRows(dice, builtIn, window) {
  const types = typesFor(dice, builtIn);
  const star = builtIn.kind === 'aggregate' ? '*' : '';
  return `select "${builtIn.name}"(${columnsFor(types).join() || star})${window} ${rowsOf(dice, types)}`;
}

const WRITERS = {
  function(dice, builtIn) {
    const values = argumentsFor(dice, builtIn);
    const marked = builtIn.isVariadic && builtIn.types.at(-1) !== 'any' ? builtIn.types.length : 0;
    const mark = (value, index) => (index + 1 === marked ? `variadic ${value}` : value);
    const write = (all) => `"${builtIn.name}"(${all.map(mark).join(', ')})`;
    // Only the sign of a comparison is defined. Its size depends on the C library.
    if (builtIn.name.endsWith('cmp')) return applied(dice, values, (all) => `sign(${write(all)})`);
    const call = applied(dice, values, write);
    return builtIn.name === 'generate_series' ? `${call} limit 12` : call;
  },
  operator: (dice, builtIn) =>
    applied(dice, argumentsFor(dice, builtIn), (values) =>
      values.toSpliced(-1, 0, builtIn.name).join(' '),
    ),
  cast(dice, builtIn) {
    const target = dice.pick([`"${builtIn.target}"`, ...(MODIFIED[builtIn.target] ?? [])]);
    return applied(dice, argumentsFor(dice, builtIn), ([value]) => `${value}::${target}`);
  },
  /** Reads a type's text, often with a slip of the pen in it. */
  input(dice, { target }) {
    const isRespelt = target in SPELLINGS && dice.below(4) > 0;
    const characters = [...(isRespelt ? SPELLINGS[target](dice) : textOf(dice, target))];
    if (!isRespelt || dice.below(4) === 0)
      characters.splice(dice.below(characters.length + 1), dice.below(2), dice.pick(SLIPS));
    return `select ${literal(characters.join(''), target)}`;
  },
  aggregate(dice, builtIn) {
    if (/^(mode|percentile_\w+|\w*rank|cume_dist)$/.test(builtIn.name))
      return orderedSet(dice, builtIn);
    return overRows(
      dice,
      builtIn,
      dice.below(4) === 0 ? ' over (order by n rows 1 preceding)' : '',
    );
  },
  window: (dice, builtIn) => overRows(dice, builtIn, ' over (order by n)'),
};

/** Most built-ins are plain comparisons, so those with more to get wrong are drawn more often. */
function weightOf({ kind, key, types, target, hasOperator, meanings }) {
  if (kind === 'input') return target in SPELLINGS ? 100 : 15;
  if (/^to_(char|date|timestamp|number)\(\w+,/.test(key)) return 150;
  if (hasOperator) return 1;
  if (kind === 'operator') return 3;
  return meanings.length > 0 ? 30 : 2 + 2 * types.length;
}

/** Gives the function from a seed to a call of one of `builtIns`. */
export function callsOf(builtIns) {
  const inputs = [...Object.keys(EDGES), '_int4', '_text'].map((target) => ({
    kind: 'input',
    key: `input of ${target}`,
    types: ['text'],
    target,
  }));
  const urn = [...builtIns, ...inputs]
    .filter(({ types, target = 'text' }) => [...types, target].every(canMake))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map((builtIn) => ({
      ...builtIn,
      meanings: MEANINGS.find(([pattern]) => pattern.test(builtIn.key))?.[1] ?? [],
    }))
    .flatMap((builtIn) => Array(weightOf(builtIn)).fill(builtIn));
  return (seed) => {
    const dice = diceFrom(seed);
    const builtIn = dice.pick(urn);
    const zone = ZONES[Math.floor(seed / SEEDS_A_ZONE) % ZONES.length];
    return { key: builtIn.key, zone, sql: WRITERS[builtIn.kind](dice, builtIn) };
  };
}

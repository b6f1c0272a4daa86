import { join, js, type Code } from './code.js';
import type { Locals } from './locals.js';

/**
 * An array that V8 holds as one of objects, even if its items are all numbers. Code that meets
 * arrays of several kinds is optimised again for each, and then converts those of numbers as it
 * reads them.
 */
export function objectArray(locals: Locals, items: readonly Code[]): Code {
  if (items.length < 2) return js`[${items}]`;
  const first = locals.add('first');
  const array = locals.add('array');
  return js`(${first} = ${items[0]}, ${array} = [null, ${join(items.slice(1))}], ${array}[0] = ${first}, ${array})`;
}

/**
 * The same for a list that hot code reads and that may be empty, since V8 takes an empty array for
 * one of integers.
 */
export function objectList<Item>(items: readonly Item[]): readonly Item[] {
  return [null, ...items].slice(1) as Item[];
}

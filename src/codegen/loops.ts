import { js, name, type Code } from './code.js';

/**
 * These stand in for `for...of`, which is several times slower until V8 has optimised it, and takes
 * longer to optimise. Most queries are over before then.
 */
export function forEachIn(item: Code, array: Code, body: Code): Code {
  const items = name('items');
  const i = name('i');
  return js`for (let ${items} = ${array}, ${i} = 0; ${i} < ${items}.length; ${i}++) { const ${item} = ${items}[${i}]; ${body} }`;
}

/** An iterator that is left early is not closed. */
export function forEachOf(item: Code, iterable: Code, body: Code): Code {
  const iterator = name('iterator');
  const step = name('step');
  return js`for (let ${iterator} = (${iterable})[Symbol.iterator](), ${step}; !(${step} = ${iterator}.next()).done; ) {
    const ${item} = ${step}.value; ${body} }`;
}

// In the V8 of Node.js 20, `{ ...old, added }` gives every object that it makes a hidden class of
// its own. That takes microseconds, and makes each later read of the object miss its inline cache.
// Only a spread that comes first in its literal is treated so. The build therefore puts the usual
// prototype before it, which changes nothing else.
import { readFile } from 'node:fs/promises';
import ts from 'typescript';

const USUAL_PROTOTYPE = '__proto__: Object.prototype, ';
const MAY_HAVE_ONE = /\{\s*\.\.\./;

/**
 * The offset of each spread that comes first in an object literal and has more after it, in order.
 */
function leadingSpreads(path, source) {
  const file = ts.createSourceFile(path, source, ts.ScriptTarget.Latest);
  const offsets = [];
  const visit = (node) => {
    const [first, second] = ts.isObjectLiteralExpression(node) ? node.properties : [];
    if (second && ts.isSpreadAssignment(first)) offsets.push(first.getStart(file));
    ts.forEachChild(node, visit);
  };
  visit(file);
  return offsets;
}

async function rewrite(path) {
  const source = await readFile(path, 'utf8');
  if (!MAY_HAVE_ONE.test(source)) return undefined;
  const insertAt = (text, offset) => text.slice(0, offset) + USUAL_PROTOTYPE + text.slice(offset);
  return { contents: leadingSpreads(path, source).reduceRight(insertAt, source), loader: 'ts' };
}

/** By path. The bundles have most of their files in common. */
const rewritten = new Map();

export const SHARED_HIDDEN_CLASSES = {
  name: 'shared-hidden-classes',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!rewritten.has(path)) rewritten.set(path, rewrite(path));
      return rewritten.get(path);
    });
  },
};

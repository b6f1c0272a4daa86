/**
 * Trees are plain data, and only the value of a constant is opaque. So one generic traversal serves
 * every kind of node, and a new kind needs nothing added here. Leaves and calls, which are most of
 * any tree, have fast paths.
 */
import { NO_TYPMOD } from '../types/type.js';
import type { Expression } from './expression.js';
import { newSourceId, OLD_ROW, type FromItem, type SourceId, type Statement } from './query.js';

export type TreeNode = Expression | FromItem | Statement;

type Branch = Record<string, unknown>;

function isBranch(value: unknown): value is Branch {
  return typeof value === 'object' && value !== null;
}

export function isExpression(node: TreeNode): node is Expression {
  return 'typmod' in node;
}

type Visitor = (node: TreeNode) => boolean | void;

/**
 * Visits every node, parents first and subqueries included. `visit` returns false to skip a node's
 * children.
 */
export function walk(tree: unknown, visit: Visitor): void {
  if (typeof tree !== 'object' || tree === null) return;
  if (Array.isArray(tree)) {
    for (let i = 0; i < tree.length; i++) walk(tree[i], visit);
    return;
  }
  const node = tree as TreeNode;
  const { kind } = node;
  if (kind !== undefined && visit(node) === false) return;
  if (kind === 'column' || kind === 'constant' || kind === 'parameter') return;
  if (kind === 'call') return walk(node.args, visit);
  for (const key in tree) {
    const child = (tree as Branch)[key];
    if (typeof child === 'object' && child !== null) walk(child, visit);
  }
}

/** The first expression that passes `test`. It looks inside subqueries only if `deep`. */
export function findExpression(
  tree: unknown,
  test: (node: Expression) => boolean,
  deep = false,
): Expression | undefined {
  let found: Expression | undefined;
  walk(tree, (node) => {
    if (found) return false;
    if (!isExpression(node)) return deep || node.kind !== 'select' || node === tree;
    if (test(node)) found = node;
    return true;
  });
  return found;
}

/** Visits every expression outside subqueries, parents first. */
export function forEachExpression(tree: unknown, visit: (node: Expression) => void): void {
  findExpression(tree, (node) => {
    visit(node);
    return false;
  });
}

/** Rebuilds a tree with its direct child nodes replaced, sharing whatever did not change. */
export function mapChildren<T>(tree: T, replace: (child: TreeNode) => TreeNode): T {
  if (Array.isArray(tree)) return mapItems(tree, replace) as T;
  if (!isBranch(tree)) return tree;
  const { kind } = tree;
  if (kind === 'column' || kind === 'constant' || kind === 'parameter') return tree;
  if (kind === 'call') {
    const args = mapItems(tree.args as unknown[], replace);
    return args === tree.args ? tree : { ...tree, args };
  }
  let copy: Branch | undefined;
  for (const key in tree as Branch) {
    const child = tree[key];
    if (typeof child !== 'object' || child === null) continue;
    const mapped = mapBranch(child as Branch, replace);
    if (mapped === child) continue;
    copy ??= { ...tree };
    copy[key] = mapped;
  }
  return (copy ?? tree) as T;
}

function mapBranch(branch: Branch, replace: (child: TreeNode) => TreeNode): unknown {
  return Array.isArray(branch) || branch.kind === undefined
    ? mapChildren(branch, replace)
    : replace(branch as unknown as TreeNode);
}

function mapItems(
  items: readonly unknown[],
  replace: (child: TreeNode) => TreeNode,
): readonly unknown[] {
  let copy: unknown[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    const mapped = isBranch(item) ? mapBranch(item, replace) : item;
    if (mapped === item) continue;
    copy ??= items.slice();
    copy[i] = mapped;
  }
  return copy ?? items;
}

/**
 * Replaces expressions, outermost first and inside subqueries too. Where `replace` returns
 * `undefined`, the node's children are tried.
 */
export function rewrite<T>(tree: T, replace: (node: Expression) => Expression | undefined): T {
  const visit = (node: TreeNode): TreeNode =>
    (isExpression(node) && replace(node)) || mapChildren(node, visit);
  return mapChildren([tree], visit)[0];
}

/**
 * Structural equality. It ignores locations and notation, and matches up the ids that the two trees
 * declare.
 */
export function sameTree(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isBranch(a) && isBranch(b)) {
    if (a.kind !== b.kind) return false;
    if (a.kind === 'column' && (a.index !== b.index || a.source !== b.source)) return false;
  }
  const pairedIds = new Map<unknown, unknown>();
  const same = (x: unknown, y: unknown): boolean => {
    if (!isBranch(x) || !isBranch(y)) return Object.is(x, y);
    if (x === y) return true;
    if (x.kind !== y.kind || Array.isArray(x) !== Array.isArray(y)) return false;
    for (const key of DECLARED_IDS) if (typeof x[key] === 'number') pairedIds.set(x[key], y[key]);
    const sameAt = (key: string): boolean => {
      if (IGNORED_IN_EQUALITY.has(key)) return true;
      // Whether a cast was written matters only where it may cut a value short.
      if (key === 'explicit' && x.typmod === NO_TYPMOD && x.method !== 'domain') return true;
      if (ID_KEYS.has(key) && typeof x[key] === 'number')
        return (pairedIds.get(x[key]) ?? x[key]) === y[key];
      return same(x[key], y[key]);
    };
    // FROM comes first, so that its ids are paired before they are used.
    return (
      sameAt('ctes') &&
      sameAt('from') &&
      Object.keys({ ...x, ...y }).every((key) => key === 'ctes' || key === 'from' || sameAt(key))
    );
  };
  return same(a, b);
}

const IGNORED_IN_EQUALITY = new Set(['location', 'form', 'written']);
const DECLARED_IDS = ['id', 'output', 'old', 'new', 'excluded'];
const ID_KEYS = new Set([...DECLARED_IDS, 'source', 'cte', 'query']);

/**
 * A copy of a stored tree with fresh ids and no locations, so that one statement can hold it twice.
 * `renamed` gives ids of the caller's choice, such as what OWN_ROW stands for.
 */
export function instantiate<T>(tree: T, renamed = new Map<SourceId, SourceId>()): T {
  const rename = (id: SourceId): SourceId => {
    const known = renamed.get(id);
    if (known !== undefined) return known;
    const fresh = id <= OLD_ROW ? id : newSourceId();
    renamed.set(id, fresh);
    return fresh;
  };
  const copy = (value: unknown): unknown => {
    if (!isBranch(value)) return value;
    if (Array.isArray(value)) return value.map(copy);
    if (value.kind === 'constant') return { ...value, location: undefined };
    const result: Branch = {};
    for (const key in value) {
      const child = value[key];
      if (key !== 'location')
        result[key] = ID_KEYS.has(key) && typeof child === 'number' ? rename(child) : copy(child);
    }
    return result;
  };
  return copy(tree) as T;
}

/** The sources that a tree reads but does not itself introduce. */
export function freeSources(tree: unknown): Set<SourceId> {
  const used = new Set<SourceId>();
  const declared: SourceId[] = [];
  walk(tree, (node) => {
    if (node.kind === 'column' || node.kind === 'wholeRow' || node.kind === 'currentOf')
      used.add(node.source);
    else if (node.kind === 'aggregate' || node.kind === 'grouping') used.add(node.query);
    else if ('output' in node) declared.push(node.output);
    else if ('id' in node) declared.push(node.id);
    if (node.kind === 'cte') used.add(node.cte);
    if ('ctes' in node) declared.push(...node.ctes.map(({ id }) => id));
  });
  for (const id of declared) used.delete(id);
  return used;
}

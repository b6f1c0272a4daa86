import type { Node, NodeOf, NodeTag } from './parse-tree.js';

export type * from './parse-tree.js';

/** A function for each kind of node that is handled. */
export type NodeHandlers<Context, Result> = {
  readonly [Tag in NodeTag]?: (context: Context, node: NodeOf<Tag>) => Result;
};

export function tagOf(node: Node): NodeTag {
  for (const tag in node) return tag as NodeTag;
  return 'List';
}

/** The node's content, or `undefined` if the node is of another kind. */
export function nodeAs<Tag extends NodeTag>(
  node: Node | undefined,
  tag: Tag,
): NodeOf<Tag> | undefined {
  return (node as Record<string, unknown> | undefined)?.[tag] as NodeOf<Tag> | undefined;
}

/** The content of a node that the grammar always makes of this kind. */
export function contentOf<Tag extends NodeTag>(node: Node, tag: Tag): NodeOf<Tag> {
  return nodeAs(node, tag) as NodeOf<Tag>;
}

/** The contents of a list whose nodes the grammar makes all of one kind. */
export function nodesAs<Tag extends NodeTag>(
  nodes: readonly Node[] | undefined,
  tag: Tag,
): NodeOf<Tag>[] {
  return nodes?.map((node) => nodeAs(node, tag) as NodeOf<Tag>) ?? [];
}

/** Calls the handler for the node's kind, or `otherwise` if there is none. */
export function dispatch<Context, Result>(
  handlers: NodeHandlers<Context, Result>,
  context: Context,
  node: Node,
  otherwise: (tag: NodeTag) => Result,
): Result {
  const tag = tagOf(node);
  const handler = (handlers as Record<string, unknown>)[tag] as
    ((context: Context, node: unknown) => Result) | undefined;
  return handler ? handler(context, (node as Record<string, unknown>)[tag]) : otherwise(tag);
}

export function stringOf(node: Node | undefined): string {
  return nodeAs(node, 'String')?.sval ?? '';
}

export function stringsOf(nodes: readonly Node[] | undefined): string[] {
  return nodes?.map(stringOf) ?? [];
}

export function itemsOf(node: Node | undefined): Node[] {
  return nodeAs(node, 'List')?.items ?? [];
}

/** Whether a dotted name or an indirection ends in `.*`. */
export function endsWithStar(parts: readonly Node[]): boolean {
  return nodeAs(parts.at(-1), 'A_Star') !== undefined;
}

/** A node's location. The parser omits 0 and writes -1 for none. */
export function locationOf(node: { readonly location?: number } | undefined): number | undefined {
  return node && node.location !== -1 ? (node.location ?? 0) : undefined;
}

/** The location of a node of any kind. */
export function locationOfNode(node: Node): number | undefined {
  return locationOf(Object.values(node)[0] as { readonly location?: number });
}

/** Whether `test` holds for any node in a tree. */
export function someNode(tree: unknown, test: (node: Node) => boolean): boolean {
  if (typeof tree !== 'object' || tree === null) return false;
  if (Array.isArray(tree)) return tree.some((child) => someNode(child, test));
  if (test(tree as Node)) return true;
  for (const child of Object.values(tree))
    if (typeof child === 'object' && someNode(child, test)) return true;
  return false;
}

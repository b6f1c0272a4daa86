import type { Context } from '../../builtins/context.js';
import { sqlError } from '../../errors/sql-error.js';
import { quoteLiteral } from '../../syntax/identifiers.js';
import { TYPE } from '../../types/oids.js';
import type { Field } from '../../types/type.js';
import { invalidReturnType, mismatch, queryAsText, type TextRow } from './text-rows.js';

/** The names are pieces of SQL, which the caller must have quoted. */
export interface Hierarchy {
  readonly relation: string;
  readonly key: string;
  readonly parentKey: string;
  readonly orderBy?: string;
  readonly start: string;
  /** Zero for no limit. */
  readonly maxDepth: number;
  /** Present if the result shows each row's branch. */
  readonly delimiter?: string;
}

function checkColumns(
  cx: Context,
  fields: readonly Field[],
  { orderBy, delimiter }: Hierarchy,
): void {
  const extras = [
    { role: 'depth', type: TYPE.int4 },
    ...(delimiter === undefined ? [] : [{ role: 'branch', type: TYPE.text }]),
    ...(orderBy === undefined ? [] : [{ role: 'serial', type: TYPE.int4 }]),
  ];
  if (fields.length !== extras.length + 2) {
    throw invalidReturnType(
      'connectby',
      `Return row must have ${extras.length + 2} columns, not ${fields.length}.`,
    );
  }
  extras.forEach(({ role, type }, i) => {
    if (fields[i + 2].type.oid === type) return;
    throw invalidReturnType(
      'connectby',
      `${['Third', 'Fourth', 'Fifth'][i]} return column (${role}) must be type ${cx.typeName(type)}.`,
    );
  });
}

/** Walks the tree depth first. */
export function connectBy(cx: Context, fields: readonly Field[], hierarchy: Hierarchy): TextRow[] {
  const { relation, key, parentKey, orderBy, start, maxDepth, delimiter } = hierarchy;
  checkColumns(cx, fields, hierarchy);
  const result: TextRow[] = [];
  const childrenOf = (parent: string): TextRow[] => {
    const condition = `${parentKey} = ${quoteLiteral(parent)} AND ${key} IS NOT NULL AND ${key} <> ${parentKey}`;
    const order = orderBy === undefined ? '' : ` ORDER BY ${orderBy}`;
    const { columns, rows } = queryAsText(
      cx,
      `SELECT ${key}, ${parentKey} FROM ${relation} WHERE ${condition}${order}`,
    );
    ['key', 'parent key'].forEach((role, i) => {
      const types = rows.length > 0 && mismatch(cx, columns[i], fields[i]);
      if (types)
        throw invalidReturnType(
          'connectby',
          `Source ${role} type ${types[0]} does not match return ${role} type ${types[1]}.`,
        );
    });
    return rows;
  };
  const visit = (node: string, parent: string | null, ancestors: readonly string[]): void => {
    if (ancestors.includes(node))
      throw sqlError('invalid_recursion', 'infinite recursion detected');
    const branch = [...ancestors, node];
    const shown = delimiter === undefined ? [] : [branch.join(delimiter)];
    result.push([node, parent, `${ancestors.length}`, ...shown, `${result.length + 1}`]);
    if (maxDepth > 0 && ancestors.length >= maxDepth) return;
    for (const [child, itsParent] of childrenOf(node)) visit(child!, itsParent, branch);
  };
  visit(start, null, []);
  return result;
}

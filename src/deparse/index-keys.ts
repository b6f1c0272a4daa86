import type { Namespace } from '../catalog/namespace.js';
import type { Relation } from '../catalog/relations.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import type { Expression } from '../tree/expression.js';
import type { Environment } from '../types/environment.js';

/** A key of an index or of a partitioned table, as error details spell it. */
export function keyDefinition(_cx: Namespace & Environment, key: Expression, table: Relation): string {
  return key.kind === 'column' ? quoteIdentifier(table.columns[key.index].name) : 'expression';
}

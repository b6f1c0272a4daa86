import { sqlError } from '../../errors/sql-error.js';
import {
  endsWithStar,
  locationOf,
  nodeAs,
  nodesAs,
  stringOf,
  type Node,
} from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import type { Target } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import type { Clause } from '../clauses.js';
import { resolveUnknown } from '../coerce.js';
import { findItem, preferring } from '../expressions/columns.js';
import { analyze } from '../expressions/expression.js';
import { selectField } from '../expressions/fields.js';
import { missingTable } from '../expressions/name-errors.js';
import { outputName } from '../output-name.js';
import { recordFieldsOf } from '../properties.js';
import type { Scope, ScopeItem } from '../scope.js';

const MAX_TARGETS = 1664;

export function analyzeTargets(
  scope: Scope,
  clause: Clause,
  nodes: readonly Node[] | undefined,
): Target[] {
  const targets = scope.with({ clause }, () =>
    nodesAs(nodes, 'ResTarget').flatMap((target) => {
      const value = target.val!;
      return (
        expandStar(scope, value) ?? [
          { name: target.name ?? outputName(value), expression: analyze(scope, value) },
        ]
      );
    }),
  );
  if (targets.length > MAX_TARGETS)
    throw sqlError('too_many_columns', `target lists can have at most ${MAX_TARGETS} entries`);
  return targets;
}

/** The columns that `*`, `t.*` or `(value).*` stands for, or `undefined` for any other node. */
export function expandStar(scope: Scope, node: Node): Target[] | undefined {
  const path = nodeAs(node, 'A_Indirection');
  if (path && endsWithStar(path.indirection)) {
    return fieldsAsTargets(
      scope,
      analyze(scope, {
        A_Indirection: { arg: path.arg, indirection: path.indirection.slice(0, -1) },
      }),
    );
  }
  const reference = nodeAs(node, 'ColumnRef');
  if (!reference || !endsWithStar(reference.fields)) return undefined;
  const location = locationOf(reference);
  const names = reference.fields.slice(0, -1).map(stringOf);
  if (names.length === 0) {
    const items = scope.visible.filter(({ byColumn }) => byColumn);
    if (items.length === 0)
      throw sqlError('syntax_error', 'SELECT * with no tables specified is not valid', {
        location,
      });
    return items.flatMap(({ item }) => columnsAsTargets(item, location));
  }
  const found = preferring(scope, names, true, location, () => findItem(scope, names, location));
  if (!found) throw missingTable(scope, names, location);
  return 'kind' in found ? fieldsAsTargets(scope, found) : columnsAsTargets(found, location);
}

function columnsAsTargets(item: ScopeItem, location: number | undefined): Target[] {
  return item.columns
    .filter(({ hidden }) => !hidden)
    .map(({ name, expression }) => ({ name, expression: { ...expression, location } }));
}

function fieldsAsTargets({ cx }: Scope, record: Expression): Target[] {
  const fields = recordFieldsOf(cx.catalog, record);
  if (!fields) {
    const message =
      record.type === TYPE.record
        ? 'record type has not been registered'
        : `type ${cx.typeName(record.type)} is not composite`;
    throw sqlError('wrong_object_type', message);
  }
  return fields.flatMap((field, index) =>
    field.dropped ? [] : [{ name: field.name, expression: selectField(record, index, field) }],
  );
}

/** Gives the type text to the targets that are still untyped literals. */
export function resolveTargets({ cx }: Scope, targets: readonly Target[]): Target[] {
  return targets.map(({ name, expression }) => ({
    name,
    expression: resolveUnknown(cx, expression),
  }));
}

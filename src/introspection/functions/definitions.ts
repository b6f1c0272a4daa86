import type { Context } from '../../builtins/context.js';
import {
  contextual,
  fn,
  type Declarations,
  type Family,
  type Signature,
} from '../../builtins/declare.js';
import { requireRelationNamed } from '../../builtins/system/object-names.js';
import { displayName, fullName } from '../../catalog/namespace.js';
import type { ObjectKind, ObjectOf } from '../../catalog/objects.js';
import type { Relation } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { constraintDefinition } from '../../deparse/definitions/constraints.js';
import {
  indexColumnText,
  indexDefinition,
  statisticsColumns,
  statisticsDefinition,
} from '../../deparse/definitions/indexes.js';
import { partitionConstraintText, partitionKeyText } from '../../deparse/definitions/partitions.js';
import {
  argumentsText,
  resultText,
  routineDefinition,
  standardBodyText,
} from '../../deparse/definitions/routines.js';
import { triggerDefinition } from '../../deparse/definitions/triggers.js';
import { expressionText } from '../../deparse/index.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import { ArrayValue, type Oid, type Value } from '../../types/value.js';
import { FIRST_DERIVED_OID } from '../catalog-oids.js';
import { viewText } from '../catalogs/summaries.js';
import { objectAt } from '../derived-objects.js';
import { computedKeys, storedTreeText } from '../stored-trees.js';

type Describer<Kind extends ObjectKind> = (
  cx: Context,
  object: ObjectOf<Kind>,
  ...args: never[]
) => Value | undefined;

/**
 * Declares a function that takes an object's OID, and returns null if no object of that kind has
 * it.
 */
export function about<Kind extends ObjectKind>(
  kind: Kind,
  signatures: Signature | readonly Signature[],
  describe: Describer<Kind>,
): Declarations {
  const body = contextual((cx, oid: Oid, ...args: never[]) => {
    const object = objectAt(cx.catalog, oid);
    return object?.kind === kind ? (describe(cx, object as ObjectOf<Kind>, ...args) ?? null) : null;
  });
  return [signatures].flat().map((signature) => fn(`${signature} stable`, body));
}

/** A function's signatures with and without the parameter that asks for the pretty style. */
function inBothStyles(name: string): Signature[] {
  return [`${name}(oid) text`, `${name}(oid, bool) text`];
}

function viewDefinition(
  cx: Context,
  view: Relation,
  style: boolean | number = false,
): string | undefined {
  if (view.variant === 'systemView' && !view.isTable)
    throw unsupported('the definition of a system view');
  if (!('query' in view)) return undefined;
  return typeof style === 'number' ? viewText(cx, view, true, style) : viewText(cx, view, style);
}

function ruleDefinition(cx: Context, oid: Oid, pretty = false): string | null {
  const view = cx.catalog.find('relation', oid - FIRST_DERIVED_OID);
  if (!view || !('query' in view)) return null;
  const name = pretty ? displayName(cx, view) : fullName(cx, view);
  return `CREATE RULE "_RETURN" AS\n    ON SELECT TO ${name} DO INSTEAD ${viewText(cx, view, pretty)}`;
}

function functionDefinition(cx: Context, routine: Routine): string {
  if (routine.variant === 'aggregate')
    throw sqlError('wrong_object_type', `"${routine.name}" is an aggregate function`);
  return routineDefinition(cx, routine);
}

export const definitionFunctions: Family = () => [
  ['', ', bool'].map((style) => [
    fn(`pg_get_expr(pg_node_tree, oid${style}) text stable`, contextual(storedTreeText)),
    fn(`pg_get_ruledef(oid${style}) text stable`, contextual(ruleDefinition)),
    fn(
      `pg_get_viewdef(text${style}) text stable`,
      contextual(
        (cx, name: string, pretty?: boolean) =>
          viewDefinition(cx, requireRelationNamed(cx, name), pretty) ?? null,
      ),
    ),
  ]),
  about(
    'relation',
    [...inBothStyles('pg_get_viewdef'), 'pg_get_viewdef(oid, int4) text'],
    viewDefinition,
  ),
  about(
    'relation',
    ['pg_get_indexdef(oid) text', 'pg_get_indexdef(oid, int4, bool) text'],
    (cx, index, column: number = 0, pretty: boolean = false) => {
      if (index.variant !== 'index') return undefined;
      return column === 0
        ? indexDefinition(cx, index, pretty)
        : indexColumnText(cx, index, column, pretty);
    },
  ),
  about('relation', 'pg_get_partkeydef(oid) text', (cx, table) =>
    table.variant === 'table' && table.partitionKey ? partitionKeyText(cx, table) : undefined,
  ),
  about('relation', 'pg_get_partition_constraintdef(oid) text', (cx, table) =>
    table.variant === 'table' ? partitionConstraintText(cx, table) : undefined,
  ),
  about('constraint', inBothStyles('pg_get_constraintdef'), constraintDefinition),
  about('trigger', inBothStyles('pg_get_triggerdef'), triggerDefinition),
  about('statistics', 'pg_get_statisticsobjdef(oid) text', statisticsDefinition),
  about('statistics', 'pg_get_statisticsobjdef_columns(oid) text', statisticsColumns),
  about(
    'statistics',
    'pg_get_statisticsobjdef_expressions(oid) _text',
    (cx, { on, expressions }) => {
      const texts = computedKeys(expressions).map((each) =>
        expressionText(cx, each, { relation: cx.catalog.get('relation', on) }),
      );
      return texts.length > 0 ? ArrayValue.of(texts) : null;
    },
  ),
  about('routine', 'pg_get_functiondef(oid) text', functionDefinition),
  about('routine', 'pg_get_function_arguments(oid) text', (cx, routine) =>
    argumentsText(cx, routine, true),
  ),
  about('routine', 'pg_get_function_identity_arguments(oid) text', (cx, routine) =>
    argumentsText(cx, routine, false),
  ),
  about('routine', 'pg_get_function_result(oid) text', resultText),
  about('routine', 'pg_get_function_sqlbody(oid) text', standardBodyText),
  about(
    'routine',
    'pg_get_function_arg_default(oid, int4) text',
    (cx, { parameters }, number: number) => {
      const fallback = parameters[number - 1]?.default;
      return fallback && expressionText(cx, fallback);
    },
  ),
];

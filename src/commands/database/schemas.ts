import type { Schema } from '../../catalog/objects.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { tagOf, type Node, type NodeTag } from '../../syntax/nodes.js';
import type { CreateSchemaStmt, RangeVar } from '../../syntax/parse-tree.js';
import { requireCanSetRole, roleFor } from '../access/authority.js';
import { requireDatabaseCreate } from '../access/facilities.js';
import { requireOwner } from '../access/ownership.js';
import { amend, save } from '../catalog-edits.js';
import type { CommandInvocation } from '../command.js';
import { initialAcl } from '../creation.js';
import { failOrSkip } from '../notices.js';

/**
 * The elements of CREATE SCHEMA are made kind by kind, so that each can use those of earlier kinds.
 */
const ELEMENT_ORDER: readonly NodeTag[] = [
  'CreateSeqStmt',
  'CreateStmt',
  'ViewStmt',
  'IndexStmt',
  'CreateTrigStmt',
  'GrantStmt',
];

/** The field that holds an element's relation, where that is not `relation`. */
const NAME_FIELDS: Partial<Record<NodeTag, 'sequence' | 'view'>> = {
  CreateSeqStmt: 'sequence',
  ViewStmt: 'view',
};

function forbidReservedSchemaName(cx: ExecutionContext, name: string): void {
  if (name.startsWith('pg_')) {
    if (cx.setting('allow_system_table_mods') === 'on')
      throw unsupported('a schema whose name starts with "pg_"');
    throw sqlError('reserved_name', `unacceptable schema name "${name}"`, {
      detail: 'The prefix "pg_" is reserved for system schemas.',
    });
  }
}

export function createSchema(
  cx: ExecutionContext,
  node: CreateSchemaStmt,
  invocation: CommandInvocation,
): string {
  const owner = node.authrole ? roleFor(cx, node.authrole) : cx.catalog.get('role', cx.currentRole);
  const name = node.schemaname ?? owner.name;
  requireDatabaseCreate(cx);
  requireCanSetRole(cx, owner);
  forbidReservedSchemaName(cx, name);
  if (cx.catalog.named('schema', name).length > 0) {
    failOrSkip(cx, node.if_not_exists, 'duplicate_schema', `schema "${name}" already exists`);
    return 'CREATE SCHEMA';
  }
  save(cx, {
    kind: 'schema',
    oid: cx.newOid(),
    name,
    owner: owner.oid,
    acl: initialAcl(cx, 'schemas', undefined, owner.oid),
  });
  const elements = node.schemaElts;
  if (elements) cx.asRole(owner.oid, () => createElements(cx, name, elements, invocation));
  return 'CREATE SCHEMA';
}

function createElements(
  cx: ExecutionContext,
  schema: string,
  nodes: readonly Node[],
  invocation: CommandInvocation,
): void {
  const elements = nodes
    .map((node) => placedIn(schema, node))
    .sort((a, b) => ELEMENT_ORDER.indexOf(tagOf(a)) - ELEMENT_ORDER.indexOf(tagOf(b)));
  const path = [quoteIdentifier(schema), cx.setting('search_path')]
    .filter((part) => part.trim() !== '')
    .join(', ');
  cx.settings.during([{ name: 'search_path', value: path }], () => {
    for (const node of elements) cx.runUtility({ ...invocation.statement, node }, invocation);
  });
}

/** An element of CREATE SCHEMA, with its relation's name qualified by the new schema. */
function placedIn(schema: string, node: Node): Node {
  const tag = tagOf(node);
  const field = NAME_FIELDS[tag] ?? 'relation';
  const statement = Object.values(node)[0] as Partial<Record<typeof field, RangeVar>>;
  const name = statement[field];
  if (!name) return node;
  if (name.schemaname !== undefined && name.schemaname !== schema) {
    throw sqlError(
      'invalid_schema_definition',
      `CREATE specifies a schema (${name.schemaname}) different from the one being created (${schema})`,
    );
  }
  return { [tag]: { ...statement, [field]: { ...name, schemaname: schema } } } as Node;
}

export function renameSchema(cx: ExecutionContext, schema: Schema, name: string): void {
  if (cx.catalog.named('schema', name).length > 0)
    throw sqlError('duplicate_schema', `schema "${name}" already exists`);
  requireOwner(cx, schema);
  requireDatabaseCreate(cx);
  forbidReservedSchemaName(cx, name);
  amend(cx, schema, { name });
}

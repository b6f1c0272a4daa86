import { qualifiedName } from '../../catalog/namespace.js';
import { isSuperuser } from '../../catalog/privileges.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { stringsOf, type DefineStmt } from '../../syntax/nodes.js';
import { save } from '../catalog-edits.js';
import { creationSchema } from '../creation.js';
import { memberNamed } from '../naming.js';
import { freeTypeName } from '../new-type.js';

export function createShellType(cx: ExecutionContext, node: DefineStmt): string {
  if (!isSuperuser(cx.catalog, cx.currentRole))
    throw sqlError('insufficient_privilege', 'must be superuser to create a base type');
  const name = qualifiedName(cx, stringsOf(node.defnames));
  const schema = creationSchema(cx, name);
  if (node.definition && memberNamed(cx, 'type', schema, name.name)?.variant === 'shell')
    throw unsupported('CREATE TYPE with input and output functions');
  freeTypeName(cx, schema, name.name);
  if (node.definition) {
    throw sqlError('duplicate_object', `type "${name.name}" does not exist`, {
      hint: 'Create the type as a shell type, then create its I/O functions, then do a full CREATE TYPE.',
    });
  }
  save(cx, {
    kind: 'type',
    variant: 'shell',
    oid: cx.newOid(),
    name: name.name,
    schema,
    owner: cx.currentRole,
  });
  return 'CREATE TYPE';
}

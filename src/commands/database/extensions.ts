import { ROLE, type Extension } from '../../catalog/objects.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { findExtension } from '../../extensions/index.js';
import { extensionObjects } from '../../extensions/install.js';
import type { AlterExtensionStmt, CreateExtensionStmt, DefElem } from '../../syntax/nodes.js';
import { databaseObject, hasFacilityPrivilege } from '../access/facilities.js';
import { requireOwner } from '../access/ownership.js';
import { lookupObject } from '../addresses/addresses.js';
import { save } from '../catalog-edits.js';
import { creationSchema } from '../creation.js';
import { findRival } from '../naming.js';
import { freeTypeName } from '../new-type.js';
import { failOrSkip, notify } from '../notices.js';
import { optionsByName, optionText } from '../option-values.js';

export function createExtension(cx: ExecutionContext, node: CreateExtensionStmt): string {
  const name = node.extname;
  if (cx.catalog.named('extension', name).length > 0) {
    failOrSkip(cx, node.if_not_exists, 'duplicate_object', `extension "${name}" already exists`);
    return 'CREATE EXTENSION';
  }
  const options = optionsByName(node.options);
  const declaration = findExtension(name);
  if (!declaration) {
    throw sqlError('feature_not_supported', `extension "${name}" is not available`, {
      hint: 'The extension must first be installed on the system where PostgreSQL is running.',
    });
  }
  const { version, comment, indexSupport } = declaration;
  requireVersion(name, version, options.get('new_version'));
  if (!hasFacilityPrivilege(cx, databaseObject(cx), 'CREATE')) {
    throw sqlError('insufficient_privilege', `permission denied to create extension "${name}"`, {
      hint: 'Must have CREATE privilege on current database to create this extension.',
    });
  }
  const schemaOption = options.get('schema');
  const schema = cx.asRole(ROLE.postgres, () =>
    creationSchema(cx, { schema: schemaOption && optionText(schemaOption), name }),
  );
  const extension = save<Extension>(cx, {
    kind: 'extension',
    oid: cx.newOid(),
    name,
    schema,
    owner: cx.currentRole,
    version,
    comment,
    indexSupport,
  });
  const members = extensionObjects(cx, declaration, extension, () => cx.newOid());
  for (const member of members) {
    if (member.kind === 'type' && member.variant !== 'array') freeTypeName(cx, schema, member.name);
    if (member.kind === 'routine' && findRival(cx, member)) {
      throw sqlError(
        'duplicate_function',
        `function "${member.name}" already exists with same argument types`,
      );
    }
  }
  cx.catalog = cx.catalog.put(...members);
  return 'CREATE EXTENSION';
}

function requireVersion(name: string, available: string, option: DefElem | undefined): void {
  if (option && optionText(option) !== available)
    throw unsupported(`version "${optionText(option)}" of extension "${name}"`);
}

/** There is one version of each extension, so there is never anything to update. */
export function updateExtension(cx: ExecutionContext, node: AlterExtensionStmt): string {
  const extension = lookupObject(cx, 'OBJECT_EXTENSION', {
    String: { sval: node.extname },
  }) as Extension;
  requireOwner(cx, extension);
  requireVersion(extension.name, extension.version, optionsByName(node.options).get('new_version'));
  notify(
    cx,
    `version "${extension.version}" of extension "${extension.name}" is already installed`,
  );
  return 'ALTER EXTENSION';
}

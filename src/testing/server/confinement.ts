/** The statements that are not sent at all, since they are plainly about the rest of the server. */
import { tokensOf } from '../../scripts/tokens.js';
import { nodeAs, nodesAs, stringOf, tagOf, type Node, type RoleSpec } from '../../syntax/nodes.js';

const ABOUT_THE_SERVER =
  /^(?:Createdb|Dropdb|AlterDatabase\w*|AlterSystem|\w+TableSpace\w*|\w+Subscription)Stmt$/;
const ABOUT_ROLES = /^(?:AlterRole|AlterRoleSet|DropRole|DropOwned|ReassignOwned)Stmt$/;
const SHARED_OBJECTS = ['OBJECT_DATABASE', 'OBJECT_TABLESPACE', 'OBJECT_PARAMETER_ACL'];

/** What pgplume calls its database, and so what scripts that run here call theirs. */
const LOCAL_DATABASE = 'postgres';

/** The fields that the nodes of several statements have in common. */
interface CommonFields {
  readonly objtype?: string;
  readonly objectType?: string;
  readonly renameType?: string;
  readonly object?: Node;
  readonly objects?: Node[];
  readonly role?: RoleSpec;
  readonly roles?: Node[];
  readonly database?: string;
}

function fieldsOf(node: Node): CommonFields {
  return Object.values(node)[0] as CommonFields;
}

/** Whether a statement gives pgplume's own database a setting, a privilege or a comment. */
export function isAboutOwnDatabase(node: Node): boolean {
  const { objtype, object, objects = object ? [object] : [] } = fieldsOf(node);
  const names =
    objtype === 'OBJECT_DATABASE'
      ? objects.map((each) => stringOf(each))
      : [
          nodeAs(node, 'AlterDatabaseSetStmt')?.dbname ??
            nodeAs(node, 'AlterRoleSetStmt')?.database,
        ];
  return names.length === 1 && names[0] === LOCAL_DATABASE;
}

/** Points such a statement at the scratch database, and away from the server's own `postgres`. */
export function redirected(sql: string, scratch: string): string {
  const name = tokensOf(sql).find(
    ({ value }, i, tokens) => value === LOCAL_DATABASE && tokens[i - 1]?.value === 'database',
  );
  return name ? sql.slice(0, name.start) + scratch + sql.slice(name.end) : sql;
}

/** Whether a statement is about another database, or the server's settings or files. */
export function isAboutServer(node: Node): boolean {
  const copy = nodeAs(node, 'CopyStmt');
  if (copy) return copy.is_program === true || (copy.filename !== undefined && !copy.is_from);
  // A prepared transaction outlives its session, and would keep the database from being dropped.
  if (nodeAs(node, 'TransactionStmt')?.gid !== undefined) return true;
  const { objtype, objectType, renameType, database } = fieldsOf(node);
  return (
    database !== undefined ||
    ABOUT_THE_SERVER.test(tagOf(node)) ||
    SHARED_OBJECTS.includes(objtype ?? objectType ?? renameType ?? '')
  );
}

/**
 * What a statement changes of roles: each change is to one role, or to a membership between two.
 * CURRENT_USER and ALL have no name.
 */
export function roleChanges(node: Node): (string | undefined)[][] {
  const rename = nodeAs(node, 'RenameStmt');
  if (rename?.renameType === 'OBJECT_ROLE') return [[rename.subname]];
  const grant = nodeAs(node, 'GrantRoleStmt');
  if (grant)
    return nodesAs(grant.granted_roles, 'AccessPriv').flatMap(({ priv_name: granted }) =>
      nodesAs(grant.grantee_roles, 'RoleSpec').map(({ rolename }) => [granted, rolename]),
    );
  const { objtype, object, role, roles } = fieldsOf(node);
  if (objtype === 'OBJECT_ROLE') return [[stringOf(object)]];
  if (!ABOUT_ROLES.test(tagOf(node))) return [];
  return (roles ? nodesAs(roles, 'RoleSpec') : [role]).map((each) => [each?.rolename]);
}

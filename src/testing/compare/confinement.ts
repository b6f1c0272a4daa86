import { SqlError } from '../../errors/sql-error.js';
import { nodeAs, nodesAs, stringOf, tagOf, type Node, type RoleSpec } from '../../syntax/nodes.js';
import { parseStatements } from '../../syntax/parser.js';

const ABOUT_THE_SERVER =
  /^(?:Createdb|Dropdb|AlterDatabase\w*|AlterSystem|\w+TableSpace\w*|\w+Subscription)Stmt$/;
const ABOUT_ROLES = [
  'AlterRoleStmt',
  'AlterRoleSetStmt',
  'DropRoleStmt',
  'DropOwnedStmt',
  'ReassignOwnedStmt',
];
const SHARED_OBJECTS = ['OBJECT_DATABASE', 'OBJECT_TABLESPACE', 'OBJECT_PARAMETER_ACL'];

export const HELD_BACK = {
  code: '0A000',
  message: 'this statement was not sent, as it would change the server beyond the scratch database',
} as const;

/**
 * Whether a statement would change something outside the database that it runs in: another
 * database, the server's settings or files, or one of `oldRoles`. What routines do when they are
 * called cannot be seen here.
 */
export function reachesOutside(sql: string, oldRoles: ReadonlySet<string>): boolean {
  try {
    return parseStatements(sql).some(
      ({ node }) => isAboutServer(node) || changesRole(node, oldRoles),
    );
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

function isAboutServer(node: Node): boolean {
  const copy = nodeAs(node, 'CopyStmt');
  if (copy) return copy.is_program === true || (copy.filename !== undefined && !copy.is_from);
  // A prepared transaction outlives its session, and would keep the database from being dropped.
  if (nodeAs(node, 'TransactionStmt')?.gid !== undefined) return true;
  const { objtype, objectType, renameType } = Object.values(node)[0] as Record<
    string,
    string | undefined
  >;
  return (
    ABOUT_THE_SERVER.test(tagOf(node)) ||
    SHARED_OBJECTS.includes(objtype ?? objectType ?? renameType ?? '')
  );
}

function changesRole(node: Node, oldRoles: ReadonlySet<string>): boolean {
  // CURRENT_USER and ALL have no name.
  const isOld = (name: string | undefined): boolean => name === undefined || oldRoles.has(name);
  const rename = nodeAs(node, 'RenameStmt');
  const comment = nodeAs(node, 'CommentStmt');
  const grant = nodeAs(node, 'GrantRoleStmt');
  if (rename) return rename.renameType === 'OBJECT_ROLE' && isOld(rename.subname);
  if (comment) return comment.objtype === 'OBJECT_ROLE' && isOld(stringOf(comment.object));
  if (grant) {
    const isOldGranted = nodesAs(grant.granted_roles, 'AccessPriv').some(({ priv_name: name }) =>
      isOld(name),
    );
    return (
      isOldGranted &&
      nodesAs(grant.grantee_roles, 'RoleSpec').some(({ rolename }) => isOld(rolename))
    );
  }
  if (!ABOUT_ROLES.includes(tagOf(node))) return false;
  const { role, roles, database } = Object.values(node)[0] as {
    role?: RoleSpec;
    roles?: Node[];
    database?: string;
  };
  return (
    database !== undefined ||
    (roles ? nodesAs(roles, 'RoleSpec') : [role]).some((each) => isOld(each?.rolename))
  );
}

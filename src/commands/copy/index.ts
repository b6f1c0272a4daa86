/*
 * COPY, in the text and CSV formats. Data coming in is cut into lines (`line-reader.ts`), fields
 * (`fields.ts`) and rows (`row-reader.ts`), which `copy-from.ts` inserts. `copy-to.ts` runs a query
 * and writes its rows.
 */

import { hasPrivilegesOf } from '../../catalog/privileges.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import type { CopyStmt } from '../../syntax/nodes.js';
import { copyFrom } from './copy-from.js';
import { copyTo } from './copy-to.js';

export { CopyInputNeeded } from './copy-from.js';

const FILE_ACCESS = {
  from: { role: 4569, name: 'pg_read_server_files' },
  to: { role: 4570, name: 'pg_write_server_files' },
} as const;

const CLIENT_HINT =
  "Anyone can COPY to stdout or from stdin. psql's \\copy command also works for anyone.";

export function copy(cx: ExecutionContext, node: CopyStmt, invocation: Invocation): Outcome {
  const direction = node.is_from ? 'from' : 'to';
  const refusal = (target: string, detail: string): SqlError =>
    sqlError('insufficient_privilege', `permission denied to COPY ${target}`, {
      detail,
      hint: CLIENT_HINT,
    });
  if (node.is_program)
    throw refusal('to or from an external program', 'pgplume never runs external programs.');
  if (node.filename !== undefined) {
    const { role, name } = FILE_ACCESS[direction];
    const target = `${direction} a file`;
    if (!hasPrivilegesOf(cx.catalog, cx.currentRole, role))
      throw refusal(target, `Only roles with privileges of the "${name}" role may COPY ${target}.`);
    if (!cx.files) throw refusal(target, 'This database has not been given access to files.');
  }
  return node.is_from ? copyFrom(cx, node, invocation) : copyTo(cx, node, invocation);
}

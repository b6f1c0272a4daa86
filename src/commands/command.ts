import type { ExecutionContext, Invocation, Outcome } from '../execute/context.js';
import type { NodeOf, NodeTag } from '../syntax/nodes.js';
import type { ParsedStatement } from '../syntax/parser.js';

export interface CommandInvocation extends Invocation {
  readonly statement: ParsedStatement;
}

/**
 * A utility statement. A bare string is its command tag. Errors may carry a `location` in the
 * statement.
 */
export type Command<Tag extends NodeTag> = (
  cx: ExecutionContext,
  node: NodeOf<Tag>,
  invocation: CommandInvocation,
) => Outcome | string;

export type Commands = { readonly [Tag in NodeTag]?: Command<Tag> };

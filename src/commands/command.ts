import type { ExecutionContext, Invocation, Outcome } from '../execute/context.js';
import type { NodeOf, NodeTag } from '../syntax/nodes.js';
import type { ParsedStatement } from '../syntax/parser.js';

export interface CommandInvocation extends Invocation {
  readonly statement: ParsedStatement;
}

/**
 * Runs one kind of utility statement. A string result is the command tag, with no rows. An error
 * may carry a `location` in the statement's text.
 */
export type Command<Tag extends NodeTag> = (
  cx: ExecutionContext,
  node: NodeOf<Tag>,
  invocation: CommandInvocation,
) => Outcome | string;

export type Commands = { readonly [Tag in NodeTag]?: Command<Tag> };

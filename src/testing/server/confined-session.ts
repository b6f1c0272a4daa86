import type { Client } from 'pg';
import { SqlError } from '../../errors/sql-error.js';
import { tokensOf } from '../../scripts/tokens.js';
import { nodeAs, tagOf, type Node } from '../../syntax/nodes.js';
import { parseStatements, type ParsedStatement } from '../../syntax/parser.js';
import type { Answer, AnswerResult } from '../compare/answers.js';
import type { Administrator } from './administrator.js';
import { isAboutOwnDatabase, isAboutServer, redirected, roleChanges } from './confinement.js';
import { Conversation, isRefusal } from './conversation.js';
import type { Database } from './databases.js';
import type { Hazards, Reach } from './hazards.js';
import { mayCommit } from './inspection.js';
import type { OwnRoles } from './own-roles.js';
import { rolesIn } from './shared-catalogs.js';

/** Why a statement has had no effect on the server. */
export class HeldBack {
  readonly code = '0A000';
  constructor(readonly message: string) {}
}

const BEYOND = 'the server beyond the scratch database';
const NOT_SENT = new HeldBack(`this statement was not sent, as it would change ${BEYOND}`);
const ROLLED_BACK = new HeldBack(`this transaction was rolled back, as it changed ${BEYOND}`);
const COMMITS_UNSEEN = new HeldBack(
  `this statement was rolled back, as it may change ${BEYOND} and then commit by itself`,
);

const NO_TRANSACTION_BLOCK = '25P01';
const INVALID_TRANSACTION_TERMINATION = '2D000';

export interface Surroundings {
  readonly administrator: Administrator;
  readonly roles: OwnRoles;
  readonly database: Database;
  readonly hazards: Hazards;
}

/** Text that we cannot parse has no node. It is sent as one statement, for the server to judge. */
type Statement = Pick<ParsedStatement, 'text'> & Partial<ParsedStatement>;

function parsedIfValid(sql: string): ParsedStatement[] {
  try {
    return parseStatements(sql);
  } catch (error) {
    if (error instanceof SqlError) return [];
    throw error;
  }
}

function mayCommitByItself(node: Node): boolean {
  return tagOf(node) === 'DoStmt' || tagOf(node) === 'CallStmt';
}

/** A query with a `$1` fails before it runs, but for another reason if it is sent with Parse. */
function lacksParameters({ node, text }: ParsedStatement): boolean {
  return (
    /^(?:Select|Insert|Update|Delete|Merge)Stmt$/.test(tagOf(node)) &&
    /\$\d/.test(text) &&
    tokensOf(text).some(({ kind }) => kind === 'parameter')
  );
}

/** A session in a scratch database, whose every transaction is inspected before it commits. */
export class ConfinedSession {
  /** Whether a routine has had the chance to commit what nobody inspected. */
  mayHaveCommittedUnseen = false;
  private block: 'none' | 'open' | 'failed' = 'none';
  private notices: string[] = [];
  private isInspecting = false;

  constructor(
    private readonly client: Client,
    private readonly surroundings: Surroundings,
  ) {
    client.connection.prependListener('readyForQuery', ({ status }: { status: string }) => {
      if (status === 'I') this.block = 'none';
      else this.block = status === 'T' ? 'open' : 'failed';
    });
    client.on('notice', ({ severity, code, message }) => {
      if (!this.isInspecting || code !== NO_TRANSACTION_BLOCK)
        this.notices.push(`${severity}: ${message}`);
    });
  }

  /** An SQL error is part of the answer, and only the loss of the connection is thrown. */
  async send(sql: string, data: string): Promise<Answer | HeldBack> {
    const parsed = parsedIfValid(sql);
    const reach = this.surroundings.hazards.reachOf(parsed);
    if (await this.reachesOutside(parsed, reach)) return NOT_SENT;
    const conversation = await Conversation.start(this.client, data);
    this.notices = [];
    try {
      const results = this.cannotCommit(parsed)
        ? await conversation.runAlone(this.textOf(parsed[0], sql))
        : await this.runEach(conversation, parsed.length > 0 ? parsed : [{ text: sql }], reach);
      return { results, notices: this.notices };
    } catch (error) {
      if (error instanceof HeldBack) return error;
      if (!isRefusal(error)) throw error;
      const { code = '', message, detail, hint, where } = error;
      return { results: [], notices: this.notices, error: { code, message, detail, hint, where } };
    }
  }

  private async reachesOutside(parsed: readonly ParsedStatement[], reach: Reach): Promise<boolean> {
    const { administrator, roles } = this.surroundings;
    const nodes = parsed.map(({ node }) => node).filter((node) => !isAboutOwnDatabase(node));
    if (reach.isIrreversible || nodes.some(isAboutServer)) return true;
    const changes = nodes.flatMap(roleChanges);
    if (changes.length === 0 && reach.passwordsOf.size === 0) return false;
    const others = [...rolesIn(await administrator.sharedRows())]
      .filter(([oid]) => !roles.names.has(oid))
      .map(([, name]) => name);
    const isOthers = (name: string | undefined): boolean =>
      name === undefined || others.includes(name);
    // Inspection finds a new password only if the user may read `pg_authid`.
    const seesPasswords = (await administrator.readableCatalogs()).includes('pg_authid');
    const mayBeOthers = (written: string): boolean =>
      isOthers(written) || /^(?:\W|current_user$|current_role$|session_user$)/.test(written);
    return (
      changes.some((change) => change.every(isOthers)) ||
      (!seesPasswords && [...reach.passwordsOf].some(mayBeOthers))
    );
  }

  private cannotCommit(parsed: readonly ParsedStatement[]): boolean {
    if (parsed.length !== 1) return false;
    const control = nodeAs(parsed[0].node, 'TransactionStmt');
    if (control) return control.kind !== 'TRANS_STMT_COMMIT' || this.block !== 'open';
    return this.block !== 'none' || lacksParameters(parsed[0]);
  }

  private textOf({ node, text }: Statement, asWritten = text): string {
    return node && isAboutOwnDatabase(node)
      ? redirected(text, this.surroundings.database.name)
      : asWritten;
  }

  private async runEach(
    conversation: Conversation,
    statements: readonly Statement[],
    reach: Reach,
  ): Promise<AnswerResult[]> {
    const results: AnswerResult[] = [];
    for (const statement of statements) {
      const control = statement.node && nodeAs(statement.node, 'TransactionStmt');
      if (control?.kind === 'TRANS_STMT_COMMIT' && this.block !== 'failed')
        await this.inspect(conversation);
      const isFree = this.block === 'none' && statement.node && mayCommitByItself(statement.node);
      if (isFree && reach.mentionsSharedObjects) {
        results.push(...(await this.runAtomically(conversation, statement.text)));
        continue;
      }
      if (isFree) this.mayHaveCommittedUnseen = true;
      results.push(...(await conversation.run(this.textOf(statement))));
      if (!control) continue;
      const isEnd = /_(?:COMMIT|ROLLBACK)$/.test(control.kind ?? '') && !control.chain;
      this.block = isEnd ? 'none' : 'open';
    }
    if (this.block === 'none') await this.inspect(conversation);
    await conversation.end();
    return results;
  }

  /** Inside a transaction block, a routine's COMMIT fails and so cannot slip past inspection. */
  private async runAtomically(conversation: Conversation, sql: string): Promise<AnswerResult[]> {
    await conversation.run('BEGIN');
    const results = await conversation.run(sql).catch(async (error) => {
      await this.rollBackAfter(error);
      throw error.code === INVALID_TRANSACTION_TERMINATION ? COMMITS_UNSEEN : error;
    });
    await this.inspect(conversation);
    await conversation.run('COMMIT');
    return results;
  }

  /** Returns only if the transaction may commit. Otherwise it is over, as after a failed COMMIT. */
  private async inspect(conversation: Conversation): Promise<void> {
    const { database, roles, administrator } = this.surroundings;
    this.isInspecting = true;
    try {
      // Deferred triggers would otherwise run after the inspection.
      await conversation.run('SET CONSTRAINTS ALL IMMEDIATE');
      if (await mayCommit(conversation, database, roles, administrator)) return;
      await conversation.run('ROLLBACK');
      await conversation.end();
      throw ROLLED_BACK;
    } catch (error) {
      await this.rollBackAfter(error);
      throw error;
    } finally {
      this.isInspecting = false;
    }
  }

  private async rollBackAfter(error: unknown): Promise<void> {
    if (!isRefusal(error)) return;
    const conversation = await Conversation.start(this.client, '');
    if (this.block !== 'none') await conversation.runAlone('ROLLBACK');
    else await conversation.end();
  }
}

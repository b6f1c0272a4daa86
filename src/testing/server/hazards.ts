/**
 * What a statement might do that cannot be inspected and rolled back, as far as its words tell.
 * Strings are read as SQL too, and so are the routines that it calls.
 */
import { tokensOf } from '../../scripts/tokens.js';
import { nodeAs, stringOf, tagOf } from '../../syntax/nodes.js';
import type { ParsedStatement } from '../../syntax/parser.js';

/** Functions whose effect is beyond the database, and immediate. */
const UNDOABLE_BY_NOTHING = new RegExp(
  `^(?:${String.raw`pg_(?:terminate|cancel)_backend pg_reload_conf pg_rotate_logfile pg_promote
    pg_switch_wal pg_create_restore_point pg_(?:backup_start|backup_stop|start_backup|stop_backup)
    pg_wal_replay_(?:pause|resume) pg_(?:create|copy|drop|sync)_\w*replication_slots?
    pg_replication_slot_advance pg_replication_origin_(?:create|drop|advance)
    pg_logical_emit_message pg_logical_slot_get_\w+ pg_stat_statements_reset
    pg_stat_reset_(?:shared|slru|replication_slot|subscription_stats|backend_stats)
    pg_buffercache_evict\w* pg_file_(?:write|rename|unlink) lo_export
    dblink(?:_connect|_connect_u|_exec|_open)?`
    .split(/\s+/)
    .join('|')})$`,
);

const WRITES_FILES = / copy [^;]* (?:to (?:program )?|from program )['%]/;
const ABOUT_SHARED_OBJECTS =
  / (?:create|alter|drop|on) (?:role|user|group|database|tablespace|subscription|parameter) | owned by | (?:grant|revoke) (?![^;]* on )/;
const NEW_PASSWORD = / alter (?:role|user) (\S+) [^;]*?\bpassword /g;
/** Statements that name routines, or hold text, and run none of it. */
const RUNS_NOTHING =
  /^(?:AlterFunction|AlterOwner|AlterObjectSchema|Comment|Drop|Grant|Rename)Stmt$/;
/** Each level of quoting is scanned again, so the levels are limited. */
const DEEPEST_QUOTING = 8;

export interface Reach {
  /** The names that stand before a parenthesis. */
  readonly calls: Set<string>;
  /** Whether it may signal other sessions, write files, or open connections of its own. */
  isIrreversible: boolean;
  /** Whether it may change a role or a database. */
  mentionsSharedObjects: boolean;
  /** The roles whose passwords it may change, as they are written. */
  readonly passwordsOf: Set<string>;
}

function emptyReach(): Reach {
  return {
    calls: new Set(),
    isIrreversible: false,
    mentionsSharedObjects: false,
    passwordsOf: new Set(),
  };
}

function scanInto(reach: Reach, text: string, depth = 0): void {
  const tokens = tokensOf(text);
  for (const [i, { kind, value }] of tokens.entries()) {
    const isCall = (kind === 'word' || kind === 'quoted') && tokens[i + 1]?.value === '(';
    if (isCall) reach.calls.add(value);
    if (isCall && UNDOABLE_BY_NOTHING.test(value)) reach.isIrreversible = true;
    if (kind === 'string' && depth < DEEPEST_QUOTING) scanInto(reach, value, depth + 1);
  }
  const words = ` ${tokens.map(({ kind, value }) => (kind === 'string' ? "'" : value)).join(' ')} `;
  reach.isIrreversible ||= WRITES_FILES.test(words);
  reach.mentionsSharedObjects ||= ABOUT_SHARED_OBJECTS.test(words);
  for (const [, role] of words.matchAll(NEW_PASSWORD)) reach.passwordsOf.add(role);
}

/** Remembers the routines of one database, to tell what a call of one may lead to. */
export class Hazards {
  private readonly routines: Map<string, readonly Reach[]>;

  constructor(original?: Hazards) {
    this.routines = new Map(original?.routines);
  }

  /** To define a routine is harmless. Its hazards count once it is called. */
  reachOf(statements: readonly ParsedStatement[]): Reach {
    const reach = emptyReach();
    for (const { node, text } of statements) {
      const name = nodeAs(node, 'CreateFunctionStmt')?.funcname?.at(-1);
      if (name) this.define(stringOf(name), text);
      else if (!RUNS_NOTHING.test(tagOf(node))) scanInto(reach, text);
    }
    for (const name of reach.calls) {
      for (const routine of this.routines.get(name) ?? []) {
        for (const callee of routine.calls) reach.calls.add(callee);
        for (const role of routine.passwordsOf) reach.passwordsOf.add(role);
        reach.isIrreversible ||= routine.isIrreversible;
        reach.mentionsSharedObjects ||= routine.mentionsSharedObjects;
      }
    }
    return reach;
  }

  private define(name: string, text: string): void {
    const reach = emptyReach();
    scanInto(reach, text);
    this.routines.set(name, [...(this.routines.get(name) ?? []), reach]);
  }
}

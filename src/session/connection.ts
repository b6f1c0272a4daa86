import { findTypeText, type ResolvedType } from '../analyze/type-name.js';
import type { DatabaseDescription, Endpoints, Peer, Signal } from '../builtins/context.js';
import { RandomGenerator } from '../builtins/numbers/random-generator.js';
import { releaseAdvisoryLocks } from '../builtins/system/advisory-locks.js';
import { Mailbox } from '../builtins/system/notifications.js';
import type { Catalog } from '../catalog/catalog.js';
import type { SearchPath } from '../catalog/namespace.js';
import { ROLE } from '../catalog/objects.js';
import { formatType } from '../catalog/type-names.js';
import { outOfLine } from '../codegen/out-of-line.js';
import { publishListings } from '../commands/listings.js';
import { runOnCommitActions } from '../commands/tables/temporary.js';
import { describeStack, type Frame } from '../errors/frame.js';
import { asSqlError, type Notice, type SqlError } from '../errors/sql-error.js';
import type {
  ExecutionContext,
  FileAccess,
  Invocation,
  Outcome,
  RelationsInUse,
  TransitionRows,
  Viewpoint,
} from '../execute/context.js';
import { endCursors } from '../execute/cursors/registry.js';
import { domainCheck } from '../execute/expressions/domains.js';
import type { Language } from '../execute/language.js';
import { NO_ROWS } from '../execute/runtime/rows.js';
import type { StatementCache } from '../execute/statements/cache.js';
import { cachedStatements } from '../execute/statements/texts.js';
import { DeferredEvents } from '../execute/writes/deferred.js';
import { availableExtensions } from '../extensions/index.js';
import { LANGUAGES } from '../languages/index.js';
import { LockWait } from '../storage/locks.js';
import type { Snapshot } from '../storage/snapshot.js';
import { Transaction, type Isolation, type Savepoint } from '../storage/transaction.js';
import type { ParsedStatement } from '../syntax/parser.js';
import { timestampFromEpochMilliseconds } from '../types/datetime/timestamp.js';
import type { Type } from '../types/type.js';
import type { Int8, Oid, Row, Value } from '../types/value.js';
import { CatalogView } from './catalog-view.js';
import { preciseNow } from './clock.js';
import type { Engine } from './engine.js';
import { Interrupts } from './interrupts.js';
import { SettingStore, TRANSACTION_MODES } from './settings/store.js';

/** Every database sees itself under this OID, so that a fork's catalog needs no change. */
const OWN_DATABASE_OID = 5;

const SEVERITY_RANKS: Readonly<Record<string, number>> = {
  log: 1,
  info: 2,
  notice: 3,
  warning: 4,
  error: 5,
};

const severityRank = (level: string): number => SEVERITY_RANKS[level.toLowerCase()] ?? 0;

let lastEpoch = 0;

/** How names resolve for one role and search path, and the epoch that stands for that. */
interface NameContext {
  readonly epoch: number;
  readonly searchPath: SearchPath;
  readonly viewpoint: Viewpoint;
}

const checkInterrupts = outOfLine((interrupts: Interrupts) => interrupts.check());

/** The state that a running statement sees. `Session` drives it. */
export class Connection implements ExecutionContext, Peer {
  frame: Frame | undefined = undefined;
  fuel = 0;
  epoch = 0;
  triggerDepth = 0;
  isReplica = false;
  snapshot: Snapshot;
  transitionRows: TransitionRows | undefined = undefined;
  readonly activeRelations: RelationsInUse[] = [];
  readonly transaction: Transaction;
  readonly settings: SettingStore;
  readonly interrupts: Interrupts;
  readonly processId: number;
  readonly statements: StatementCache;
  readonly files: FileAccess | undefined;
  readonly availableExtensions = availableExtensions;
  searchPath!: SearchPath;
  viewpoint!: Viewpoint;
  sessionRole: Oid;
  endpoints: Endpoints | undefined = undefined;
  currentQuery = '';
  statementTime: Int8 = 0;
  transactionStart: Int8 = 0;
  inTransactionBlock = false;
  /** Whether the client has a SAVEPOINT open. */
  isInSubtransaction = false;
  /** How many transactions have ended, by which a statement can tell that it has committed. */
  transactionCount = 0;
  /** How many commands routines have run that no rollback takes back. */
  irreversibleCount = 0;
  readonly connectionTime: Int8;
  readonly startTime: Int8;
  activity: Peer['activity'] = 'idle';
  onNotice: ((notice: Notice) => void) | undefined = undefined;
  /** The error for a lock that cannot be waited for, or `undefined` if the statement can wait. */
  refuseWait: (wait: LockWait) => SqlError | undefined = () => undefined;
  /** Set by the connection's driver, to handle `pg_cancel_backend` and `pg_terminate_backend`. */
  signal: (signal: Signal) => void = () => undefined;

  private readonly view: CatalogView;
  private readonly deferred: DeferredEvents;
  private readonly mailbox: Mailbox;
  private lastStateKind: unknown = undefined;
  private lastState: unknown = undefined;
  private readonly states = new Map<unknown, unknown>();
  /**
   * The name contexts of the current catalog, by role and settings. Calling a SECURITY DEFINER
   * routine flips between two of them.
   */
  private readonly nameContexts = new Map<string, NameContext>();
  /** The role of SET ROLE. */
  private chosenRole: Oid | undefined = undefined;
  /** The role that a SECURITY DEFINER routine, or the like, runs as. */
  private ownerRole: Oid | undefined = undefined;

  constructor(
    readonly engine: Engine,
    readonly loginRole: Oid,
    readonly runUtility: (statement: ParsedStatement, invocation: Invocation) => Outcome,
  ) {
    const { host, store } = engine;
    this.processId = engine.newProcessId();
    this.statements = engine.family.statements;
    this.sessionRole = loginRole;
    this.files = host.files;
    this.transaction = new Transaction(store);
    this.snapshot = this.transaction.latestSnapshot();
    this.interrupts = new Interrupts(host);
    this.settings = new SettingStore(this);
    this.view = new CatalogView(this.transaction, () => this.startEpoch());
    this.resolveNames();
    this.deferred = this.state(DeferredEvents);
    this.mailbox = this.state(Mailbox);
    publishListings(this);
    this.connectionTime = this.clockTime();
    engine.startTime ??= this.connectionTime;
    this.startTime = engine.startTime;
    const seed = engine.nextSeed();
    if (seed !== undefined) this.state(RandomGenerator).seed(seed);
  }

  get catalog(): Catalog {
    return this.view.current;
  }

  set catalog(next: Catalog) {
    const { engine, view } = this;
    view.change(engine.isFork ? engine.family.withSiblingsObjects(next, view.current) : next);
  }

  get currentRole(): Oid {
    const { reads } = this.catalog;
    if (reads) reads.usesRole = true;
    return this.viewpoint.role;
  }

  get transactionTime(): Int8 {
    this.catalog.noteUnrepeatable();
    return this.transactionStart;
  }

  get databaseName(): string {
    return this.engine.name;
  }

  get isActingAsOwner(): boolean {
    return this.ownerRole !== undefined;
  }

  setting(name: string): string {
    const value = this.settings.get(name);
    this.catalog.reads?.noteSetting(name, value);
    return value;
  }

  type(oid: Oid): Type {
    return this.catalog.type(oid);
  }

  committedType(oid: Oid): Type | undefined {
    const { catalog } = this.engine.store;
    return catalog.find('type', oid) && catalog.type(oid);
  }

  typeName(oid: Oid, typmod?: number): string {
    return formatType(this, oid, typmod);
  }

  findType(text: string): ResolvedType | undefined {
    return findTypeText(this, text);
  }

  remembered<T>(key: string, resolve: () => T): T {
    return this.engine.family.resolution(this, key, resolve);
  }

  findLanguage(name: string): Language | undefined {
    return LANGUAGES.get(name);
  }

  checkDomain(domain: Oid, value: Value): void {
    const check = domainCheck(this, this.catalog.get('type', domain));
    if (!check) return;
    this.catalog.noteUnrepeatable();
    check(this, value);
  }

  report(notice: Notice): void {
    this.catalog.noteUnrepeatable();
    const isHidden =
      notice.severity !== 'INFO' &&
      severityRank(notice.severity) < severityRank(this.setting('client_min_messages'));
    if (isHidden) return;
    this.onNotice?.({ ...notice, context: notice.context ?? describeStack(this.frame) });
  }

  tick(): void {
    if (--this.fuel < 0) this.refuel();
  }

  refuel(): void {
    this.fuel = checkInterrupts(this.interrupts);
  }

  clockTime(): Int8 {
    return timestampFromEpochMilliseconds(
      this.engine.host.now?.() ?? preciseNow() - this.interrupts.sleptAhead,
    );
  }

  sleep(milliseconds: number): void {
    this.interrupts.sleep(milliseconds);
  }

  random(): number {
    return this.state(RandomGenerator).next();
  }

  state<T>(create: new () => T): T {
    if (create === this.lastStateKind) return this.lastState as T;
    let state = this.states.get(create);
    if (state === undefined) {
      state = new create();
      this.states.set(create, state);
    }
    this.lastStateKind = create;
    this.lastState = state;
    return state as T;
  }

  databases(): DatabaseDescription[] {
    return Array.from(this.engine.cluster.values(), (each) => ({
      oid: each === this.engine ? OWN_DATABASE_OID : each.oid,
      name: each.name,
      locale: each.locale,
      connections: each.connections,
    }));
  }

  newOid(): Oid {
    return this.engine.store.nextOid++;
  }

  runQuery(sql: string): ReturnType<ExecutionContext['runQuery']> {
    const [statement] = cachedStatements(this, sql);
    if (!statement) return { columns: [], rows: [] };
    const executable = statement.plan(this);
    const rows: Row[] = [];
    const keep = (row: Row): void => {
      rows.push(row);
    };
    executable.run(this, NO_ROWS, keep, true);
    return { columns: executable.columns ?? [], rows };
  }

  temporarySchema(): Oid {
    if (this.searchPath.temporary !== undefined) return this.searchPath.temporary;
    const oid = this.newOid();
    const name = this.temporaryName;
    this.catalog = this.catalog.put({
      kind: 'schema',
      oid,
      name,
      owner: ROLE.postgres,
      temporary: true,
    });
    return oid;
  }

  asRole<T>(role: Oid, work: () => T): T {
    const outer = this.ownerRole;
    this.ownerRole = role;
    this.resolveNames();
    try {
      return work();
    } finally {
      this.ownerRole = outer;
      this.resolveNames();
    }
  }

  settingChanged(key: string, value: string): void {
    const roleCalled = (): Oid | undefined => this.catalog.named('role', value)[0]?.oid;
    if (key === 'transaction_isolation') this.transaction.isolation = value as Isolation;
    else if (key === 'transaction_read_only') this.transaction.readOnly = value === 'on';
    else if (key === 'session_replication_role') this.isReplica = value === 'replica';
    else if (key === 'role') this.chosenRole = roleCalled();
    else if (key === 'session_authorization') this.sessionRole = roleCalled() ?? this.loginRole;
    if (['role', 'session_authorization', 'search_path', 'row_security'].includes(key))
      this.resolveNames();
  }

  recover(thrown: unknown, savepoint: Savepoint, frame: Frame | undefined): SqlError {
    const error = thrown instanceof LockWait ? this.refuseWait(thrown) : asSqlError(thrown);
    if (!error) throw thrown;
    error.capture(this.frame);
    for (let cut = this.frame; cut && cut !== frame?.parent; cut = cut.parent) cut.abandon?.();
    this.frame = frame;
    this.transaction.rollbackTo(savepoint);
    this.transaction.release(savepoint);
    return error;
  }

  /** Makes all compiled code check again whether it is the right version for this connection. */
  startEpoch(): void {
    this.nameContexts.clear();
    this.resolveNames();
  }

  /**
   * Takes in what other connections have committed. It runs before each of the client's statements.
   */
  refreshCatalog(): void {
    this.view.refresh();
  }

  /** Throws a `LockWait` if this transaction's DDL clashes with that of another that is open. */
  checkCatalogChanges(): void {
    if (!this.view.hasChanges) return;
    for (const other of this.engine.connections)
      if (other !== this && other instanceof Connection && other.view.hasChanges)
        this.view.waitIfClashing(other.view);
  }

  get hasDeferredEvents(): boolean {
    return this.deferred.hasEvents;
  }

  fireDeferredEvents(): void {
    this.deferred.fireAll(this);
  }

  /** If this throws, the transaction must still be rolled back. */
  commit(chain = false): void {
    this.fireDeferredEvents();
    endCursors(this, 'commit');
    this.fireDeferredEvents();
    runOnCommitActions(this);
    this.checkCatalogChanges();
    this.transaction.requireSerializable();
    this.view.publish();
    this.transaction.commit();
    this.transactionEnded(chain);
    this.mailbox.committed(this);
  }

  rollback(chain = false): void {
    const modes = chain ? TRANSACTION_MODES.map((key) => [key, this.setting(key)]) : [];
    endCursors(this, 'rollback');
    this.transaction.rollback();
    this.transactionEnded(false);
    for (const [key, value] of modes) this.settings.assign(key, value);
  }

  restartTransaction(how: 'commit' | 'rollback', chain: boolean): void {
    this[how](chain);
    this.transactionStart = this.clockTime();
    this.refreshCatalog();
  }

  private transactionEnded(keepModes: boolean): void {
    this.transactionCount++;
    this.deferred.reset();
    this.settings.endTransaction(keepModes);
    this.view.discardGarbage();
    releaseAdvisoryLocks(this, 'transaction');
  }

  private get temporaryName(): string {
    return `pg_temp_${this.processId}`;
  }

  private resolveNames(): void {
    const role = this.ownerRole ?? this.chosenRole ?? this.sessionRole;
    const setting = this.settings.get('search_path');
    const rowSecurity = this.settings.get('row_security');
    const key = `${role} ${rowSecurity} ${setting}`;
    let names = this.nameContexts.get(key);
    if (!names) {
      const searchPath = this.engine.family.searchPaths.resolve(
        this.catalog,
        setting,
        role,
        this.temporaryName,
      );
      const { schemas } = searchPath;
      const viewpoint = {
        role,
        schemas,
        path: schemas.join(),
        rowSecurity,
        databaseName: this.databaseName,
      };
      names = { epoch: ++lastEpoch, searchPath, viewpoint };
      this.nameContexts.set(key, names);
    }
    this.epoch = names.epoch;
    this.searchPath = names.searchPath;
    this.viewpoint = names.viewpoint;
  }
}

import type { Catalog } from '../../catalog/catalog.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import { relationNoun, type Relation } from '../../catalog/relations.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { allOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import {
  OWN_ROW,
  type Assignment,
  type Changes,
  type Delete,
  type Insert,
  type Merge,
  type MergeClause,
  type OnConflict,
  type Overriding,
  type Source,
  type SourceId,
  type Update,
} from '../../tree/query.js';
import { instantiate } from '../../tree/walk.js';
import type { Oid } from '../../types/value.js';
import { columnsRead, type ColumnsRead } from '../columns.js';
import { fillDefaults } from './defaults.js';
import { Policies, type RowCheck } from './policies.js';
import { endlessRecursion, requireColumnAccess, type Rewriter } from './rewriter.js';
import { isWrittenByTriggers, writeThroughView } from './view-writes.js';

export type Modification = Insert | Update | Delete | Merge;
export type WriteEvent = 'INSERT' | 'UPDATE' | 'DELETE';

/**
 * A modification whose target is a table, or a view with INSTEAD OF triggers, and whose defaults
 * are filled in.
 */
export type Rewritten<T extends Modification = Modification> = T & {
  /** Behind a function, which hides them from traversals: each is planned and compiled by itself. */
  readonly checks: () => readonly RowCheck[];
  /** Where the existing rows come from. */
  readonly scanned?: Source;
  /** The columns that the statement itself assigns, which UPDATE OF triggers ask about. */
  readonly updated: readonly number[];
  /** The same, with those that INSERT gives values for. */
  readonly supplied: readonly number[];
  /**
   * ON CONFLICT as written, since it must match index definitions whose constants were never
   * folded.
   */
  readonly arbiter?: () => OnConflict;
  readonly throughView: boolean;
};

/** One INSERT, UPDATE or DELETE within a statement. ON CONFLICT and MERGE have several. */
export interface Write {
  readonly event: WriteEvent;
  readonly assignments: readonly Assignment[];
  readonly overriding?: Overriding;
}

export function writesOf(statement: Modification): Write[] {
  const writes: Write[] = [];
  mapWrites(statement, (write) => {
    writes.push(write);
    return write.assignments;
  });
  return writes;
}

export function mapWrites<T extends Modification>(
  statement: T,
  assignmentsFor: (write: Write) => readonly Assignment[],
): T {
  const changed = (changes: Changes, event: WriteEvent, overriding?: Overriding): Changes => ({
    ...changes,
    assignments: assignmentsFor({ event, assignments: changes.assignments, overriding }),
  });
  switch (statement.kind) {
    case 'insert': {
      const { overriding, onConflict } = statement;
      const assignments = assignmentsFor({
        event: 'INSERT',
        assignments: statement.assignments,
        overriding,
      });
      const update = onConflict?.update && {
        ...onConflict.update,
        changes: changed(onConflict.update.changes, 'UPDATE'),
      };
      return { ...statement, assignments, onConflict: onConflict && { ...onConflict, update } };
    }
    case 'update':
      return { ...statement, changes: changed(statement.changes, 'UPDATE') };
    case 'delete':
      assignmentsFor({ event: 'DELETE', assignments: [] });
      return statement;
    case 'merge': {
      const mapClause = (clause: MergeClause): MergeClause =>
        clause.action === 'nothing'
          ? clause
          : {
              ...clause,
              changes: changed(
                clause.changes,
                clause.action.toUpperCase() as WriteEvent,
                clause.overriding,
              ),
            };
      return { ...statement, clauses: statement.clauses.map(mapClause) };
    }
  }
}

/** The sources, other than the target itself, that stand for a row of the target. */
export function rowVersionsOf(statement: Modification): SourceId[] {
  const excluded = statement.kind === 'insert' ? statement.onConflict?.update?.excluded : undefined;
  return [statement.returning?.old, statement.returning?.new, excluded].filter(
    (id) => id !== undefined,
  );
}

export function rewriteModification(
  rewriter: Rewriter,
  written: Modification,
  user: Oid,
  readByUser: ColumnsRead,
): Rewritten {
  const { catalog } = rewriter.cx;
  const viewChecks: ViewCheck[] = [];
  const opened: Relation[] = [];
  // Whether SELECT is needed is settled by the statement as written, whatever the views beneath it
  // read.
  const readsTarget =
    columnsSelected(catalog, written, readByUser).length > 0 ||
    (written.kind === 'merge' && written.clauses.some(({ action }) => action === 'nothing'));
  let [statement, role, read] = [written, user, readByUser];
  for (let cascades = false; ;) {
    const relation = catalog.get('relation', statement.target.relation);
    requireWriteAccess(
      catalog,
      role,
      relation,
      statement,
      readsTarget ? columnsSelected(catalog, statement, read) : undefined,
    );
    rewriter.lock(relation, LOCK_MODE.rowExclusive);
    if (relation.variant !== 'view' || isWrittenByTriggers(catalog, relation, statement)) {
      return finish(
        rewriter,
        statement,
        relation,
        role,
        readsTarget,
        viewChecks,
        statement !== written,
      );
    }
    if (opened.includes(relation)) throw endlessRecursion(relation);
    opened.push(relation);
    const view = writeThroughView(
      rewriter,
      fillDefaults(catalog, statement, relation, false),
      relation,
    );
    statement = view.statement;
    for (const check of viewChecks) check.condition = view.translate(check.condition);
    cascades ||= relation.checkOption === 'cascaded';
    if (view.condition && (cascades || relation.checkOption))
      viewChecks.unshift({ view: relation.name, condition: view.condition });
    role = rewriter.roleInside(relation);
    read = columnsRead([statement, view.query]);
  }
}

function columnsSelected(
  catalog: Catalog,
  statement: Modification,
  read: ColumnsRead,
): (number | 'all')[] {
  const sources = [statement.target.id, ...rowVersionsOf(statement)];
  return [
    ...sources.flatMap((source) => [...(read.get(source) ?? [])]),
    ...arbiterColumns(catalog, statement),
  ];
}

/** Naming a constraint in ON CONFLICT reads its columns, as naming them does. */
function arbiterColumns(catalog: Catalog, statement: Modification): readonly number[] {
  const oid = statement.kind === 'insert' ? statement.onConflict?.constraint : undefined;
  const constraint = oid === undefined ? undefined : catalog.get('constraint', oid);
  return constraint && 'columns' in constraint
    ? constraint.columns.filter((column) => column >= 0)
    : [];
}

interface ViewCheck {
  readonly view: string;
  condition: Expression;
}

function requireWriteAccess(
  catalog: Catalog,
  role: Oid,
  relation: Relation,
  statement: Modification,
  selected: readonly (number | 'all')[] | undefined,
): void {
  if (relation.variant === 'systemView') {
    for (const { event } of writesOf(statement)) requirePrivilege(catalog, role, relation, event);
    throw unsupported(`changing the system catalog "${relation.name}"`);
  }
  if (relation.variant !== 'table' && relation.variant !== 'view') {
    throw sqlError(
      'wrong_object_type',
      `cannot change ${relationNoun(relation)} "${relation.name}"`,
    );
  }
  if (selected) requireColumnAccess(catalog, role, relation, 'SELECT', selected);
  for (const { event, assignments } of writesOf(statement)) {
    if (event === 'DELETE') requirePrivilege(catalog, role, relation, event);
    else
      requireColumnAccess(
        catalog,
        role,
        relation,
        event,
        assignments.map(({ column }) => column),
      );
  }
}

function finish(
  rewriter: Rewriter,
  written: Modification,
  relation: Relation,
  role: Oid,
  readsTarget: boolean,
  viewChecks: readonly ViewCheck[],
  throughView: boolean,
): Rewritten {
  const { catalog } = rewriter.cx;
  const { target } = written;
  const writes = writesOf(written);
  const updated = writes.flatMap(({ event, assignments }) =>
    event === 'UPDATE' ? assignments.map(({ column }) => column) : [],
  );
  const supplied = writes.flatMap(({ assignments }) => assignments.map(({ column }) => column));
  const policies = Policies.of(rewriter, relation, role);
  const renamed = (condition: Expression): Expression =>
    instantiate(condition, new Map([[target.id, OWN_ROW]]));
  const checks: RowCheck[] = [
    ...(policies ? policyChecks(policies, written, writes, readsTarget) : []),
    ...viewChecks.flatMap(({ view, condition }) =>
      (['INSERT', 'UPDATE'] as const).map((event) => ({
        event,
        view,
        condition: renamed(condition),
      })),
    ),
  ];
  const statement: Rewritten = Object.assign(
    { checks: always(checks), updated, supplied, throughView },
    fillDefaults(catalog, written, relation, true),
  );
  if (written.kind === 'insert')
    return written.onConflict ? { ...statement, arbiter: always(written.onConflict) } : statement;
  if (relation.variant === 'view')
    return { ...statement, scanned: rewriter.openView(relation, target.id) };
  rewriter.located.add(target.id);
  const commands = written.kind === 'merge' ? [] : [writes[0].event];
  const policy = policies?.filter(target.id, readsTarget ? [...commands, 'SELECT'] : commands);
  return { ...statement, scanned: { ...target, policy: allOf([policy, target.policy]) } };
}

function always<T>(value: T): () => T {
  return () => value;
}

function policyChecks(
  policies: Policies,
  { kind, returning }: Modification,
  writes: readonly Write[],
  readsTarget: boolean,
): RowCheck[] {
  const visible = (event: RowCheck['event']): RowCheck[] =>
    readsTarget ? policies.checks(event, 'SELECT', 'using') : [];
  const onExistingRow = (event: WriteEvent): RowCheck[] => {
    if (event === 'INSERT' || kind === 'update') return [];
    if (kind === 'merge') return policies.checks('merge update', event, 'using');
    return [...policies.checks('conflict', event, 'using'), ...visible('conflict')];
  };
  return [...new Set(writes.map(({ event }) => event))].flatMap((event) => {
    if (event === 'DELETE')
      return kind === 'merge' ? policies.checks('merge delete', event, 'using') : [];
    return [
      ...onExistingRow(event),
      ...policies.checks(event, event, 'withCheck'),
      ...(kind === 'merge' && event === 'INSERT' && !returning ? [] : visible(event)),
    ];
  });
}

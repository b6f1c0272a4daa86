import type { Context } from '../../builtins/context.js';
import type { Catalog } from '../../catalog/catalog.js';
import { FIRST_USER_OID, type Privilege } from '../../catalog/objects.js';
import { hasColumnPrivilege, hasPrivilege, permissionDenied } from '../../catalog/privileges.js';
import { liveColumns, relationNoun, type Relation, type View } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { LOCK_MODE, type LockMode } from '../../storage/locks.js';
import { allOf } from '../../tree/build.js';
import {
  sourcesOf,
  type FunctionSource,
  type Query,
  type RelationSource,
  type Source,
  type SourceId,
  type SubquerySource,
  type TableFunction,
} from '../../tree/query.js';
import { instantiate, mapChildren, walk, type TreeNode } from '../../tree/walk.js';
import type { Oid } from '../../types/value.js';
import { noteColumnRead, type ColumnsRead } from '../columns.js';
import { isOn } from '../rules.js';
import { inlineCtes } from './inline-ctes.js';
import { rewriteModification } from './modification.js';
import { Policies } from './policies.js';
import { hasVirtualColumns, withVirtualColumns } from './virtual-columns.js';

/** If a call in FROM is just a query, passes that through `use` and puts the arguments in. */
type QueryInliner = (call: TableFunction, use: (query: Query) => Query) => Query | undefined;

/**
 * The first step of planning. It opens views and SQL functions in FROM, adds row-level security, writes out virtual columns
 * and checks privileges, so that what follows sees only tables.
 */
export class Rewriter {
  /** Every relation that the statement touches. */
  readonly locks = new Map<Relation, LockMode>();
  readonly located = new Set<SourceId>();
  private readonly opened: Oid[] = [];

  constructor(
    readonly cx: Context,
    private readonly inlineQuery: QueryInliner,
  ) {}

  /**
   * `role` is who must have the privileges: the user, or the owner of the view that the tree comes
   * from.
   */
  rewrite<T>(tree: T, role: Oid, lockedSources: readonly SourceId[] = []): T {
    const { catalog } = this.cx;
    const { read, located, hasCtes, callsRoutine, relations } = survey(tree);
    for (const source of located) this.located.add(source);
    if (relations.length === 0 && !hasCtes && !callsRoutine) return tree;
    const isAnyVirtual = relations.some((oid) => hasVirtualColumns(catalog.get('relation', oid)));
    const expanded = isAnyVirtual ? withVirtualColumns(catalog, tree) : tree;
    const locked = new Set(lockedSources);
    const visit = (node: TreeNode): TreeNode => {
      if (node.kind === 'column' || node.kind === 'constant' || node.kind === 'parameter')
        return node;
      if (node.kind === 'select') for (const { source } of node.locks) locked.add(source);
      if (node.kind === 'subquery' && 'id' in node && locked.has(node.id))
        for (const id of sourcesLockedWith(node.query)) locked.add(id);
      if (node.kind === 'relation')
        return this.openRelation(node, role, read.get(node.id), locked.has(node.id));
      if (node.kind === 'function') return this.openFunction(mapChildren(node, visit));
      if (!('target' in node)) return mapChildren(node, visit);
      const rest = mapChildren(node, (child) => (child === node.target ? child : visit(child)));
      return rewriteModification(this, rest, role, read);
    };
    const opened = mapChildren([expanded], visit)[0];
    // Only now can it be seen whether a WITH query reads a volatile view.
    return hasCtes ? inlineCtes(catalog, opened) : opened;
  }

  lock(relation: Relation, mode: LockMode): void {
    if (relation.variant === 'systemView') return;
    if (mode > (this.locks.get(relation) ?? 0)) this.locks.set(relation, mode);
  }

  /**
   * Rewrites part of a view's or a policy's definition, which must not lead back to the same
   * relation.
   */
  within<T>(relation: Relation, work: () => T): T {
    if (this.opened.includes(relation.oid)) throw endlessRecursion(relation);
    this.opened.push(relation.oid);
    const result = work();
    this.opened.pop();
    return result;
  }

  roleInside(view: View): Oid {
    return view.securityInvoker ? this.cx.currentRole : view.owner;
  }

  openView(view: View, id: SourceId, alias?: string, isLocked = false): SubquerySource {
    const written = instantiate(view.query);
    const query = this.within(view, () =>
      this.rewrite(written, this.roleInside(view), isLocked ? sourcesLockedWith(written) : []),
    );
    return {
      kind: 'subquery',
      id,
      alias: alias ?? view.name,
      query,
      lateral: false,
      barrier: view.securityBarrier,
    };
  }

  private openFunction(source: FunctionSource): Source {
    const { id, alias, functions, ordinality } = source;
    if (functions.length > 1 || ordinality || !isOn('inlineSetFunctions')) return source;
    const query = this.inlineQuery(functions[0], (body) => this.rewrite(body, this.cx.currentRole));
    return query ? { kind: 'subquery', id, alias, query, lateral: true } : source;
  }

  private openRelation(
    source: RelationSource,
    role: Oid,
    read: ReadonlySet<number | 'all'> | undefined,
    isLocked: boolean,
  ): Source {
    const { catalog } = this.cx;
    const relation = catalog.get('relation', source.relation);
    requireColumnAccess(
      catalog,
      role,
      relation,
      'SELECT',
      source.isReadWhole ? ['all'] : (read ?? []),
    );
    if (isLocked) requireColumnAccess(catalog, role, relation, 'UPDATE', []);
    if (isLocked && (relation.variant === 'sequence' || relation.variant === 'materializedView')) {
      throw sqlError(
        'wrong_object_type',
        `cannot lock rows in ${relationNoun(relation)} "${relation.name}"`,
      );
    }
    this.lock(relation, isLocked ? LOCK_MODE.rowShare : LOCK_MODE.accessShare);
    if (relation.variant === 'view')
      return this.openView(relation, source.id, source.alias, isLocked);
    const policies = Policies.of(this, relation, role);
    const policy = allOf([
      source.sample?.condition,
      policies?.filter(source.id, isLocked ? ['UPDATE', 'SELECT'] : ['SELECT']),
    ]);
    return policy ? { ...source, policy } : source;
  }
}

/** What decides which parts of rewriting a tree needs, found in one pass. */
interface Survey {
  readonly read: ColumnsRead;
  /** The sources whose system columns are read. */
  readonly located: SourceId[];
  readonly relations: Oid[];
  hasCtes: boolean;
  /** Whether it calls a user's set-returning routine. */
  callsRoutine: boolean;
}

function survey(tree: unknown): Survey {
  const found: Survey = {
    read: new Map(),
    located: [],
    relations: [],
    hasCtes: false,
    callsRoutine: false,
  };
  walk(tree, (node) => {
    if (node.kind === 'relation') found.relations.push(node.relation);
    else if (node.kind === 'cte') found.hasCtes = true;
    else if (node.kind === 'call' && node.returnsSet)
      found.callsRoutine ||= node.routine >= FIRST_USER_OID;
    else if (node.kind === 'column' && node.index < 0) found.located.push(node.source);
    noteColumnRead(found.read, node);
  });
  return found;
}

/** Locking the rows of a subquery or a view locks those of all that it selects from. */
function sourcesLockedWith(query: Query): SourceId[] {
  return query.from.flatMap(sourcesOf).map(({ id }) => id);
}

export function endlessRecursion({ variant, name }: Relation): SqlError {
  const owner = variant === 'view' ? 'rules' : 'policy';
  return sqlError(
    'invalid_object_definition',
    `infinite recursion detected in ${owner} for relation "${name}"`,
  );
}

/** With no columns named, a privilege on any one will do. */
export function requireColumnAccess(
  catalog: Catalog,
  role: Oid,
  relation: Relation,
  privilege: Privilege,
  columns: Iterable<number | 'all'>,
): void {
  if (hasPrivilege(catalog, role, relation, privilege)) return;
  const named = [...columns].flatMap((column) =>
    column === 'all' ? liveColumns(relation) : [column],
  );
  const isGranted = (column: number): boolean =>
    hasColumnPrivilege(catalog, role, relation, column, privilege);
  if (!(named.length > 0 ? named.every(isGranted) : liveColumns(relation).some(isGranted)))
    throw permissionDenied(relation);
}

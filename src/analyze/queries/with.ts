import { isHashable } from '../../builtins/hashing/values.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { locationOf, locationOfNode, nodeAs, nodesAs, stringsOf } from '../../syntax/nodes.js';
import type { CommonTableExpr, SelectStmt, WithClause } from '../../syntax/parse-tree.js';
import type { ColumnType } from '../../tree/expression.js';
import {
  newSourceId,
  outputOf,
  type Cte,
  type Query,
  type Statement,
  type Target,
} from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD, type Type } from '../../types/type.js';
import { columnsOf, startOf } from '../properties.js';
import type { CteBinding, Scope } from '../scope.js';
import { analyzeInScope } from '../statement.js';
import { addTraversalColumns, traversalColumns } from './search-cycle.js';
import { analyzeSelect } from './select.js';
import { resolveTargets } from './targets.js';

export function analyzeWith(scope: Scope, clause: WithClause | undefined): Cte[] {
  if (!clause) return [];
  const finished: Cte[] = [];
  const running: WithQuery[] = [];
  const queries = nodesAs(clause.ctes, 'CommonTableExpr').map(
    (node) => new WithQuery(scope, node, clause.recursive ?? false, finished, running),
  );
  for (const { name, location } of queries) {
    if (scope.laterCtes.has(name))
      throw sqlError('duplicate_alias', `WITH query name "${name}" specified more than once`, {
        location,
      });
    scope.laterCtes.add(name);
  }
  if (clause.recursive) for (const query of queries) scope.ctes.set(query.name, query);
  for (const query of queries) {
    query.analyze();
    scope.ctes.set(query.name, query);
  }
  scope.laterCtes.clear();
  return finished;
}

/**
 * One query of a WITH clause. Under RECURSIVE it may name a later one, which is then analysed
 * first.
 */
class WithQuery implements CteBinding {
  readonly id = newSourceId();
  readonly name: string;
  readonly location: number | undefined;
  private state: 'waiting' | 'running' | 'finished' = 'waiting';
  private columns: readonly ColumnType[] | undefined = undefined;
  /** The columns that SEARCH and CYCLE add. */
  private traversal: readonly ColumnType[] = [];
  private selfReferences = 0;

  constructor(
    private readonly scope: Scope,
    private readonly node: CommonTableExpr,
    private readonly mayRecurse: boolean,
    private readonly finished: Cte[],
    private readonly running: WithQuery[],
  ) {
    this.name = node.ctename;
    this.location = locationOf(node);
  }

  reference(from: Scope, location: number | undefined): ReturnType<CteBinding['reference']> {
    this.analyze();
    const recursive = this.state === 'running';
    if (recursive) this.checkSelfReference(from, location);
    if (!this.columns)
      throw sqlError(
        'feature_not_supported',
        `WITH query "${this.name}" does not have a RETURNING clause`,
        { location },
      );
    return {
      columns: [...this.columns, ...this.traversal],
      recursive,
      hidden: recursive ? this.traversal.length : 0,
    };
  }

  analyze(): void {
    if (this.state !== 'waiting') return;
    const { scope, node, name, id } = this;
    this.state = 'running';
    this.running.push(this);
    const select = nodeAs(node.ctequery, 'SelectStmt');
    let statement = scope.with({ barrier: undefined, visible: [] }, () =>
      select ? this.analyzeQuery(select) : analyzeInScope(scope.child(), node.ctequery),
    );
    if (!select && scope.parent) {
      throw sqlError(
        'feature_not_supported',
        'WITH clause containing a data-modifying statement must be at the top level',
        { location: this.location },
      );
    }
    const recursive = this.selfReferences > 0;
    if (recursive) this.checkRecursiveQuery(select!, statement as Query);
    else {
      const targets = outputOf(statement);
      this.columns = targets && this.namedColumns(targets);
    }
    if (node.search_clause || node.cycle_clause) {
      if (!recursive)
        throw sqlError('syntax_error', 'WITH query is not recursive', { location: this.location });
      statement = addTraversalColumns(
        scope,
        node,
        statement as Query,
        id,
        this.columns!,
        this.traversal,
      );
    }
    this.running.pop();
    this.state = 'finished';
    const materialized =
      node.ctematerialized === 'CTEMaterializeDefault'
        ? undefined
        : node.ctematerialized === 'CTEMaterializeAlways';
    this.finished.push({
      id,
      name,
      columns: [...(this.columns ?? []), ...this.traversal],
      statement,
      recursive,
      materialized,
    });
  }

  private analyzeQuery(select: SelectStmt): Statement {
    const leftAnalysed = (left: Query): void => {
      this.columns = this.namedColumns(resolveTargets(this.scope, left.targets));
      this.traversal = traversalColumns(this.scope, this.node, this.columns);
    };
    return analyzeSelect(this.scope.child(), select, {
      recursion: this.mayRecurse && select.op === 'SETOP_UNION' ? { leftAnalysed } : undefined,
    });
  }

  private namedColumns(targets: readonly Target[]): ColumnType[] {
    const aliases = stringsOf(this.node.aliascolnames);
    if (aliases.length > targets.length) {
      const message = `WITH query "${this.name}" has ${targets.length} columns available but ${aliases.length} columns specified`;
      throw sqlError('invalid_column_reference', message, { location: this.location });
    }
    return columnsOf(this.scope.cx.catalog, targets).map((column, i) => ({
      ...column,
      name: aliases[i] ?? column.name,
    }));
  }

  private checkSelfReference(from: Scope, location: number | undefined): void {
    const invalid = (message: string, at: number | undefined): SqlError =>
      sqlError('invalid_recursion', message, { location: at });
    if (this.running.at(-1) !== this) {
      throw sqlError(
        'feature_not_supported',
        'mutual recursion between WITH items is not implemented',
        { location: this.location },
      );
    }
    const select = nodeAs(this.node.ctequery, 'SelectStmt');
    if (!select)
      throw invalid(
        `recursive query "${this.name}" must not contain data-modifying statements`,
        this.location,
      );
    if (select.op !== 'SETOP_UNION') {
      throw invalid(
        `recursive query "${this.name}" does not have the form non-recursive-term UNION [ALL] recursive-term`,
        this.location,
      );
    }
    this.refuseOuterClauses(select);
    const levels = [...from.levels()];
    const barrier =
      levels.slice(0, levels.indexOf(this.scope)).find((level) => level.barrier)?.barrier ??
      (this.columns ? undefined : 'a subquery');
    if (barrier)
      throw invalid(
        `recursive reference to query "${this.name}" must not appear within ${barrier}`,
        location,
      );
    this.selfReferences++;
    if (this.selfReferences > 1)
      throw invalid(
        `recursive reference to query "${this.name}" must not appear more than once`,
        location,
      );
  }

  private refuseOuterClauses({
    sortClause,
    limitOffset,
    limitCount,
    lockingClause,
  }: SelectStmt): void {
    const clause =
      (sortClause && 'ORDER BY') ||
      (limitOffset && 'OFFSET') ||
      (limitCount && 'LIMIT') ||
      (lockingClause && 'FOR UPDATE/SHARE');
    if (!clause) return;
    const node = nodesAs(sortClause, 'SortBy')[0]?.node ?? limitOffset ?? limitCount;
    const location = node && locationOfNode(node);
    throw sqlError('feature_not_supported', `${clause} in a recursive query is not implemented`, {
      location,
    });
  }

  /** The recursive term must not change the column types that the non-recursive term gave. */
  private checkRecursiveQuery(select: SelectStmt, query: Query): void {
    const { cx } = this.scope;
    const [union] = query.from;
    if (union.kind !== 'setOperation') return;
    union.columns.forEach((overall, i) => {
      const own = this.columns![i];
      const location = startOf(union.left.targets[i].expression);
      if (own.type === overall.type && own.typmod === overall.typmod) {
        if (own.collation === overall.collation) return;
        const [before, after] = [own, overall].map(
          ({ type, collation }) =>
            cx.catalog.get('collation', collation ?? cx.type(type).collation!).name,
        );
        throw sqlError(
          'collation_mismatch',
          `recursive query "${this.name}" column ${i + 1} has collation "${before}" in non-recursive term but collation "${after}" overall`,
          {
            hint: 'Use the COLLATE clause to set the collation of the non-recursive term.',
            location,
          },
        );
      }
      const [before, after] = [own, overall].map(({ type, typmod }) =>
        cx.typeName(type, typmod === NO_TYPMOD ? undefined : typmod),
      );
      throw sqlError(
        'datatype_mismatch',
        `recursive query "${this.name}" column ${i + 1} has type ${before} in non-recursive term but type ${after} overall`,
        { hint: 'Cast the output of the non-recursive term to the correct type.', location },
      );
    });
    if (!select.all && union.columns.some(({ type }) => !isHashableInUnion(cx.type(type)))) {
      throw sqlError('feature_not_supported', 'could not implement recursive UNION', {
        detail: 'All column datatypes must be hashable.',
      });
    }
    const fields = select.all ? [] : union.columns.flatMap((column) => column.fields ?? []);
    const misfit = fields.find(({ type }) => !isHashableInUnion(cx.type(type)));
    if (misfit) {
      throw sqlError(
        'undefined_function',
        `could not identify a hash function for type ${cx.typeName(misfit.type)}`,
      );
    }
  }
}

/** A recursive UNION has no other method, so it takes anonymous records on trust. */
function isHashableInUnion(type: Type): boolean {
  return type.oid === TYPE.record || type.oid === TYPE.recordArray || isHashable(type);
}

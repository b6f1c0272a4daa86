import type { Identified } from '../../catalog/objects.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import { readsWholeRow } from '../../catalog/references.js';
import { liveColumns, type Relation, type Table } from '../../catalog/relations.js';
import { atLocation, sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { locationOf, type TableLikeClause } from '../../syntax/nodes.js';
import { requireTypeUsage } from '../access/ownership.js';
import { amend, amendColumn, current } from '../catalog-edits.js';
import { saveCheck } from '../constraints/checks.js';
import { notNullNode, notNullOn } from '../constraints/not-null.js';
import type { PendingChecks } from '../constraints/pending-checks.js';
import { createIndex } from '../indexes/create-index.js';
import { definitionFor } from '../indexes/definition.js';
import { wrongKindOfRelation } from '../kinds.js';
import { lookupRelation } from '../lookup.js';
import { copyStatistics } from '../maintenance/statistics.js';
import { forbidSecondPrimaryKey, notNullColumn } from '../relations/parts.js';
import { mapColumn, mapColumns, setDefault } from '../relations/stored-expressions.js';
import { sequenceAt } from '../sequences/sequences.js';
import { markedGenerated, type ColumnPlan } from './column-definitions.js';

/** The bits of a LIKE clause's options. */
const INCLUDING = {
  comments: 1,
  compression: 2,
  constraints: 4,
  defaults: 8,
  generated: 16,
  identity: 32,
  indexes: 64,
  statistics: 128,
  storage: 256,
} as const;

export interface Likeness {
  readonly source: Relation;
  includes(what: keyof typeof INCLUDING): boolean;
}

export function resolveLike(cx: ExecutionContext, clause: TableLikeClause): Likeness {
  const source = atLocation(locationOf(clause.relation), () => {
    const relation = lookupRelation(cx, clause.relation);
    if (relation.variant !== 'index' && relation.variant !== 'sequence') return relation;
    throw wrongKindOfRelation(
      cx,
      relation,
      `relation "${relation.name}" is invalid in LIKE clause`,
    );
  });
  if (source.variant === 'composite') requireTypeUsage(cx, source.rowType!);
  else requirePrivilege(cx.catalog, cx.currentRole, source, 'SELECT');
  cx.transaction.lockRelation(source, LOCK_MODE.accessShare);
  return { source, includes: (what) => ((clause.options ?? 0) & INCLUDING[what]) !== 0 };
}

/** The columns that LIKE copies. Not-null constraints always come along, under their own names. */
export function likeColumns(cx: ExecutionContext, { source, includes }: Likeness): ColumnPlan[] {
  return liveColumns(source).map((position) => {
    const {
      name,
      type,
      typmod,
      collation,
      comment,
      identity,
      generated,
      storageMode,
      compression,
    } = source.columns[position];
    const column = {
      name,
      type,
      typmod,
      collation,
      comment: includes('comments') ? comment : undefined,
      storageMode: includes('storage') ? storageMode : undefined,
      compression: includes('compression') ? compression : undefined,
    };
    const notNull = notNullOn(cx, source, position);
    return {
      column:
        generated && includes('generated') ? markedGenerated(cx, column, generated.stored) : column,
      sequence:
        identity && includes('identity')
          ? { identity, model: sequenceAt(cx, identity.sequence) }
          : undefined,
      constraints: notNull
        ? [{ ...notNullNode(name), conname: notNull.name, is_no_inherit: notNull.noInherit }]
        : [],
    };
  });
}

/** Copies what needs the new table to exist: defaults, checks, indexes and statistics. */
export function completeLike(
  cx: ExecutionContext,
  table: Table,
  { source, includes }: Likeness,
  checks: PendingChecks,
): void {
  const commentOf = (object: Identified): string | undefined =>
    includes('comments') ? object.comment : undefined;
  for (const position of liveColumns(source)) {
    const { default: value, generated } = source.columns[position];
    const target = mapColumn(source, table, position);
    if (value && includes('defaults')) setDefault(cx, table, target, value);
    if (generated && includes('generated'))
      amendColumn(cx, table, target, {
        generated: mapColumns(source, table, generated),
        defaultOid: cx.newOid(),
      });
  }
  for (const constraint of cx.catalog.constraintsOn(source.oid)) {
    if (constraint.variant === 'notNull' && commentOf(constraint) !== undefined) {
      amend(cx, notNullOn(cx, table, mapColumn(source, table, notNullColumn(constraint)))!, {
        comment: constraint.comment,
      });
    }
    if (constraint.variant !== 'check' || !includes('constraints')) continue;
    if (readsWholeRow(constraint.expression)) {
      throw sqlError('feature_not_supported', 'cannot convert whole-row table reference', {
        detail: `Constraint "${constraint.name}" contains a whole-row reference to table "${source.name}".`,
      });
    }
    const { name, noInherit, notEnforced } = constraint;
    const expression = mapColumns(source, table, constraint.expression);
    saveCheck(
      cx,
      table,
      {
        name,
        noInherit,
        notEnforced,
        notValid: notEnforced,
        expression,
        comment: commentOf(constraint),
      },
      checks,
    );
  }
  for (const index of includes('indexes') ? cx.catalog.indexesOn(source.oid) : []) {
    const definition = definitionFor(cx, index, table);
    if (definition.constraint?.variant === 'primaryKey') forbidSecondPrimaryKey(cx, table);
    amend(cx, createIndex(cx, current(cx, table), definition), { comment: commentOf(index) });
  }
  if (includes('statistics')) copyStatistics(cx, source, table, commentOf);
}

/*
 * Emits INSERT, UPDATE, DELETE and MERGE: a query for the rows, whose loop calls a `TableWriter`.
 */

import type { Relation } from '../../catalog/relations.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import { blockOf } from '../../plan/blocks.js';
import { planBlock, type ColumnsRead } from '../../plan/joins.js';
import { locationOfRow } from '../../plan/plan.js';
import { columnsRead } from '../../plan/planner.js';
import { pullUpSubqueries } from '../../plan/pull-up.js';
import { planQuery } from '../../plan/query.js';
import type { Modification, Rewritten } from '../../plan/rewrite/modification.js';
import { conjunctsOf, constantOf, simpleQuery } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import {
  sourcesOf,
  type Changes,
  type Delete,
  type Insert,
  type Merge,
  type MergeClause,
  type SourceId,
  type Update,
} from '../../tree/query.js';
import type { Oid } from '../../types/value.js';
import { currentRowOf } from '../cursors/current-of.js';
import { nullable, type Emitter, type RowConsumer } from '../emitter.js';
import { emit, emitConditions, emitRow } from '../expressions/emit.js';
import { produceWith } from '../operators/ctes.js';
import { produce } from '../operators/produce.js';
import { MISSING_ROW } from '../runtime/rows.js';
import { planWrites } from './write-plan.js';

export function produceModification(
  e: Emitter,
  statement: Modification,
  consume: RowConsumer,
): Code {
  const modification = new ModificationEmitter(e, statement as Rewritten, consume);
  return produceWith(e, statement.ctes, () => modification.emit());
}

class ModificationEmitter {
  private readonly writer = name('writer');
  private readonly relation: Relation;

  constructor(
    private readonly e: Emitter,
    private readonly statement: Rewritten,
    private readonly consume: RowConsumer,
  ) {
    this.relation = e.catalog.get('relation', statement.target.relation);
  }

  emit(): Code {
    const { e, statement, writer } = this;
    const plan = planWrites(e.cx, this.relation, statement, e.planner.located);
    const rows = this.writeRows();
    return js`const ${writer} = ${e.writes}.begin(${constant(plan, 'writePlan')}); ${rows} ${writer}.end();`;
  }

  private writeRows(): Code {
    const { statement } = this;
    if (statement.kind === 'insert') return this.insert(statement);
    return statement.kind === 'merge' ? this.merge(statement) : this.change(statement);
  }

  private insert(statement: Rewritten<Insert>): Code {
    const { e, writer } = this;
    const { source, assignments, onConflict } = statement;
    const targets = assignments.map(({ column, value }) => {
      const { name: columnName, type } = this.relation.columns[column];
      return { name: columnName, expression: withoutOldValue(value, type) };
    });
    const { plan, output } = planQuery(e.planner, simpleQuery(targets, source ? [source] : []));
    const written = name('written');
    const old = name('old');
    const inserted = js`let ${written} = ${writer}.insert(${e.row(output)}), ${old} = null;`;
    const update = onConflict?.update;
    const resolve =
      update &&
      js`if (${writer}.conflict !== undefined) {
      const ${e.row(update.excluded)} = ${writer}.conflict.proposed, ${this.targetRow} = ${old} = ${writer}.conflict.row, ${this.location} = ${writer}.conflict.location;
      if (${emitConditions(e, conjunctsOf(update.where))}) { ${writer}.checkExisting(${constant('conflict')}, ${old});
        ${this.changedRow(update.changes, (row) => js`${written} = ${writer}.upsert(${this.location}, ${old}, ${row});`)} } }`;
    return produce(e, plan, js`${inserted} ${resolve} ${this.returning(written, old, written)}`);
  }

  private change(statement: Rewritten<Update | Delete>): Code {
    const { e, writer, targetRow, location } = this;
    const flat = pullUpSubqueries(e.catalog, statement);
    const { plan } = planBlock(
      e.planner,
      blockOf([flat.scanned!, ...flat.from], flat.where),
      this.columnsNeeded(flat),
    );
    const written = name('written');
    const old = name('old');
    const write =
      flat.kind === 'delete'
        ? js`${written} = ${writer}.delete(${location}, ${old});`
        : this.changedRow(
            flat.changes,
            (row) => js`${written} = ${writer}.update(${location}, ${old}, ${row});`,
          );
    const returning = this.returning(
      written,
      old,
      flat.kind === 'delete' ? js`null` : written,
      flat.returning,
    );
    return js`${this.findCurrentRow(flat.where)} ${produce(e, plan, js`const ${old} = ${targetRow}; let ${written}; ${write} ${returning}`)}`;
  }

  private findCurrentRow(where: Expression | undefined): Code | undefined {
    const { e, relation } = this;
    if (where?.kind !== 'currentOf') return undefined;
    if (relation.variant === 'view' || this.statement.throughView)
      throw sqlError('feature_not_supported', 'WHERE CURRENT OF on a view is not implemented');
    return js`const ${e.currentRow} = ${currentRowOf}(${e.context}, ${emit(e, where.cursor).code}, ${constant(relation)});`;
  }

  private merge(statement: Rewritten<Merge>): Code {
    const { e, writer, targetRow, location } = this;
    const { clauses, source, scanned, on } = statement;
    const type = joinTypeFor(clauses);
    const { plan } = planBlock(
      e.planner,
      blockOf([{ kind: 'join', type, left: source, right: scanned!, condition: on }], undefined),
      this.columnsNeeded(statement),
    );
    const written = name('written');
    const old = name('old');
    const created = name('created');
    const act = ({ action, changes }: MergeClause): Code => {
      if (action === 'nothing') return js``;
      const chosen = js`${e.mergeAction} = ${constant(action.toUpperCase())};`;
      if (action === 'insert') {
        const values = changes.assignments.map(({ column, value }) =>
          withoutOldValue(value, this.relation.columns[column].type),
        );
        return js`${chosen} ${written} = ${created} = ${writer}.insert(${emitRow(e, values)});`;
      }
      const checked = js`${chosen} ${writer}.checkExisting(${constant(`merge ${action}`)}, ${old} = ${targetRow});`;
      if (action === 'delete')
        return js`${checked} ${written} = ${writer}.delete(${location}, ${old});`;
      return js`${checked} ${this.changedRow(changes, (row) => js`${written} = ${created} = ${writer}.update(${location}, ${old}, ${row});`)}`;
    };
    const firstThatApplies = (when: MergeClause['when']): Code =>
      js`${clauses.filter((clause) => clause.when === when).map((clause) => js`if (${emitConditions(e, conjunctsOf(clause.condition))}) { ${act(clause)} } else `)} {}`;
    const missing = constant(MISSING_ROW, 'noRow');
    const hasNoSource = join(
      sourcesOf(source).map(({ id }) => js`${e.row(id)} === ${missing}`),
      js` && `,
    );
    return produce(
      e,
      plan,
      js`let ${written} = null, ${old} = null, ${created} = null, ${e.mergeAction};
      if (${targetRow} === ${missing}) { ${firstThatApplies('not matched')} }
      else if (${hasNoSource}) { ${firstThatApplies('not matched by source')} }
      else { ${firstThatApplies('matched')} }
      ${this.returning(written, old, created)}`,
    );
  }

  private get targetRow(): Code {
    return this.e.row(this.statement.target.id);
  }

  /** Where the target's row is stored. A view's rows have no location. */
  private get location(): Code {
    return this.relation.variant === 'view'
      ? js`undefined`
      : this.e.row(locationOfRow(this.statement.target.id));
  }

  private columnsNeeded(statement: Rewritten): ColumnsRead {
    return columnsRead(statement).set(statement.target.id, new Set(['all']));
  }

  /** Runs `use` on a copy of the target's row with the changes made. */
  private changedRow({ rows, assignments }: Changes, use: (row: Code) => Code): Code {
    const { e, targetRow } = this;
    const cells = this.relation.columns.map((_, index) => {
      const old = js`${targetRow}[${index}]`;
      const assignment = assignments.find(({ column }) => column === index);
      return assignment
        ? e.withPlaceholder(nullable(old), () => emit(e, assignment.value).code)
        : old;
    });
    return js`{ ${rows.map(({ id, subquery }) => js`const ${e.row(id)} = ${emit(e, subquery).code};`)} ${use(e.array(cells))} }`;
  }

  /** `written` is the row as it was finally written or deleted, or null if nothing was done. */
  private returning(
    written: Code,
    old: Code,
    created: Code,
    returning = this.statement.returning,
  ): Code {
    const { e, writer } = this;
    if (!returning) return js`if (${written} !== null) { ${this.consume(undefined)} }`;
    const targets = returning.targets.map(({ expression }) => expression);
    const output = name('output');
    const missing = constant(MISSING_ROW, 'noRow');
    const bind = (source: SourceId, row: Code, location: Code): Code =>
      js`const ${e.row(source)} = ${row} ?? ${missing}; ${e.planner.located.has(source) && js`const ${e.row(locationOfRow(source))} = ${row} === null ? ${missing} : ${location};`}`;
    return js`if (${written} !== null) {
      ${bind(this.statement.target.id, written, js`${writer}.lastLocation`)}
      ${bind(returning.old, old, js`${writer}.previousLocation`)} ${bind(returning.new, created, js`${writer}.lastLocation`)}
      const ${output} = ${emitRow(e, targets)}; ${this.consume(output)} }`;
  }
}

/**
 * MERGE joins its source, on the left, to its target, keeping the unmatched rows that it acts on.
 */
function joinTypeFor(clauses: readonly MergeClause[]): 'inner' | 'left' | 'right' | 'full' {
  const keepsSource = clauses.some(({ when }) => when === 'not matched');
  const keepsTarget = clauses.some(({ when }) => when === 'not matched by source');
  if (keepsTarget) return keepsSource ? 'full' : 'right';
  return keepsSource ? 'left' : 'inner';
}

/** An inserted row has no old value for `a[1]` or `a.b` to start from. */
function withoutOldValue(value: Expression, type: Oid): Expression {
  if (value.kind === 'placeholder') return constantOf(type, null);
  if (value.kind === 'cast') return { ...value, arg: withoutOldValue(value.arg, type) };
  if (value.kind === 'fieldStore') return { ...value, record: withoutOldValue(value.record, type) };
  return value.kind === 'subscript'
    ? { ...value, container: withoutOldValue(value.container, type) }
    : value;
}

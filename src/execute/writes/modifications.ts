/*
 * Emits INSERT, UPDATE, DELETE and MERGE: a query for the rows, whose loop calls a `TableWriter`.
 */

import type { Relation } from '../../catalog/relations.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import { locationOfRow, type ModificationPlan } from '../../plan/plan.js';
import type { Rewritten } from '../../plan/rewrite/modification.js';
import { withoutOldValue } from '../../plan/writes.js';
import { conjunctsOf } from '../../tree/build.js';
import type {
  Changes,
  Delete,
  Insert,
  Merge,
  MergeClause,
  SourceId,
  Update,
} from '../../tree/query.js';
import { currentRowOf } from '../cursors/current-of.js';
import { nullable, type Emitter, type RowConsumer } from '../emitter.js';
import { emit, emitConditions, emitRow } from '../expressions/emit.js';
import { produce } from '../operators/produce.js';
import { MISSING_ROW } from '../runtime/rows.js';
import { planWrites } from './write-plan.js';

export function produceModification(
  e: Emitter,
  plan: ModificationPlan,
  consume: RowConsumer,
  located: Set<SourceId>,
): Code {
  return new ModificationEmitter(e, plan, consume, located).emit();
}

class ModificationEmitter {
  private readonly writer = name('writer');
  private readonly statement: Rewritten;
  private readonly relation: Relation;

  constructor(
    private readonly e: Emitter,
    private readonly plan: ModificationPlan,
    private readonly consume: RowConsumer,
    private readonly located: Set<SourceId>,
  ) {
    this.statement = plan.statement;
    this.relation = e.catalog.get('relation', plan.statement.target.relation);
  }

  emit(): Code {
    const { e, statement, writer } = this;
    const plan = planWrites(e.cx, this.relation, statement, this.located);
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
    const { onConflict } = statement;
    const { input, newRow = 0 } = this.plan;
    const written = name('written');
    const old = name('old');
    const inserted = js`let ${written} = ${writer}.insert(${e.row(newRow)}), ${old} = null;`;
    const update = onConflict?.update;
    const resolve =
      update &&
      js`if (${writer}.conflict !== undefined) {
      const ${e.row(update.excluded)} = ${writer}.conflict.proposed, ${this.targetRow} = ${old} = ${writer}.conflict.row, ${this.location} = ${writer}.conflict.location;
      if (${emitConditions(e, conjunctsOf(update.where))}) { ${writer}.checkExisting(${constant('conflict')}, ${old});
        ${this.changedRow(update.changes, (row) => js`${written} = ${writer}.upsert(${this.location}, ${old}, ${row});`)} } }`;
    return produce(e, input, js`${inserted} ${resolve} ${this.returning(written, old, written)}`);
  }

  private change(statement: Rewritten<Update | Delete>): Code {
    const { e, writer, targetRow, location } = this;
    const written = name('written');
    const old = name('old');
    const write =
      statement.kind === 'delete'
        ? js`${written} = ${writer}.delete(${location}, ${old});`
        : this.changedRow(
            statement.changes,
            (row) => js`${written} = ${writer}.update(${location}, ${old}, ${row});`,
          );
    const returning = this.returning(
      written,
      old,
      statement.kind === 'delete' ? js`null` : written,
    );
    return js`${this.findCurrentRow()} ${produce(e, this.plan.input, js`const ${old} = ${targetRow}; let ${written}; ${write} ${returning}`)}`;
  }

  private findCurrentRow(): Code | undefined {
    const { e, relation } = this;
    const { cursor } = this.plan;
    if (!cursor) return undefined;
    if (relation.variant === 'view' || this.statement.throughView)
      throw sqlError('feature_not_supported', 'WHERE CURRENT OF on a view is not implemented');
    return js`const ${e.currentRow} = ${currentRowOf}(${e.context}, ${emit(e, cursor).code}, ${constant(relation)});`;
  }

  private merge(statement: Rewritten<Merge>): Code {
    const { e, writer, targetRow, location } = this;
    const { clauses } = statement;
    const { input, mergeSources = [] } = this.plan;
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
      mergeSources.map((id) => js`${e.row(id)} === ${missing}`),
      js` && `,
    );
    return produce(
      e,
      input,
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
  private returning(written: Code, old: Code, created: Code): Code {
    const { e, writer } = this;
    const { returning } = this.statement;
    if (!returning) return js`if (${written} !== null) { ${this.consume(undefined)} }`;
    const targets = returning.targets.map(({ expression }) => expression);
    const output = name('output');
    const missing = constant(MISSING_ROW, 'noRow');
    const bind = (source: SourceId, row: Code, location: Code): Code =>
      js`const ${e.row(source)} = ${row} ?? ${missing}; ${this.located.has(source) && js`const ${e.row(locationOfRow(source))} = ${row} === null ? ${missing} : ${location};`}`;
    return js`if (${written} !== null) {
      ${bind(this.statement.target.id, written, js`${writer}.lastLocation`)}
      ${bind(returning.old, old, js`${writer}.previousLocation`)} ${bind(returning.new, created, js`${writer}.lastLocation`)}
      const ${output} = ${emitRow(e, targets)}; ${this.consume(output)} }`;
  }
}

import type { AnalysisOptions } from '../../../analyze/analysis.js';
import type { Context } from '../../../builtins/context.js';
import { SqlError, sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { Guard } from '../../../execute/guard.js';
import { warnOfEscapes } from '../../../syntax/backslash-strings.js';
import { TYPE } from '../../../types/oids.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Oid, RecordValue, Row, Shape } from '../../../types/value.js';
import { columnsOfShape, namedShape } from '../../shapes.js';
import type { SqlOptions } from '../analysis.js';
import type { Body, Sql, Variable, VariableType } from '../ast.js';
import { placeSqlError, syntaxOf } from '../embedded-sql.js';
import { ScopeResolver, type CurrentType, type Reference } from '../variable-resolver.js';
import type { RoutineFrame } from './frame.js';

/** What the sites of one compiled routine share. */
export interface Surroundings {
  readonly body: Body;
  /** Whether the routine is STABLE or IMMUTABLE. */
  readonly readOnly: boolean;
  readonly transitionTables?: AnalysisOptions['transitionTables'];
  /** Nothing for a variable whose value says what it is. */
  fixedTypeOf(variable: Variable): VariableType | undefined;
  /** What NEW and OLD are while they are null. */
  typeWhenNull(variable: Variable): Oid | undefined;
}

/** A record that a plan depends on, and what it held then. */
interface Expectation {
  readonly index: number;
  readonly references: readonly Reference[];
  /** Whether the plan also does for a null. */
  readonly mayBeNull: boolean;
  shape: Shape | undefined;
}

/** Stands for one connection's cached plans, in the sense that PostgreSQL has them. */
class PlanCache {
  generation = {};
}

/** DISCARD PLANS. */
export function discardPlans(cx: Context): void {
  cx.state(PlanCache).generation = {};
}

/**
 * SQL that is analysed when it is first reached, and again whenever the catalog or the shape of a record has changed
 * under it. `values` are those of `SqlSyntax.variables`.
 */
export abstract class Site<Plan> {
  /** The positions of the values that running it may keep a reference to. */
  protected retained: ReadonlySet<number> | undefined = undefined;
  /** Whether it is evaluated with no query, and so goes unmentioned in CONTEXT. */
  protected isSimple = false;
  protected references: readonly Reference[] = [];
  private current: Plan | undefined = undefined;
  private guard: Guard | undefined = undefined;
  private expectations: readonly Expectation[] = [];
  private generation: object | undefined = undefined;

  constructor(
    readonly sql: Sql,
    protected readonly surroundings: Surroundings,
  ) {}

  retains(index: number): boolean {
    return this.retained === undefined || this.retained.has(index);
  }

  protected abstract build(cx: ExecutionContext, options: SqlOptions): Plan;

  protected plan(cx: ExecutionContext, frame: RoutineFrame, values: Row): Plan {
    const { guard } = this;
    if (guard !== undefined && (guard.epoch === cx.epoch || guard.holds(cx)) && this.shapesHold(cx, frame, values))
      return this.current!;
    if (this.sql.backslashesEscape) warnOfEscapes(cx, this.sql.text);
    const fresh = new Guard(cx);
    const options = this.options(cx, values);
    const outer = frame.sql;
    frame.sql = this.sql;
    this.current = this.placingErrors(frame, () => fresh.watch(cx, () => this.build(cx, options)));
    frame.sql = outer;
    this.guard = fresh;
    this.references = options.variables.references;
    this.expectations = this.expect(values);
    this.generation = cx.state(PlanCache).generation;
    return this.current;
  }

  protected options(cx: ExecutionContext, values: Row): SqlOptions {
    const { sql, surroundings } = this;
    const typeOf = (variable: Variable): CurrentType => {
      const fixed = surroundings.fixedTypeOf(variable);
      if (fixed) return fixed;
      const shape = (values[syntaxOf(sql).variables.indexOf(variable)] as RecordValue | null)?.shape;
      if (!shape) return { type: surroundings.typeWhenNull(variable) ?? TYPE.record, typmod: NO_TYPMOD };
      if (isNamed(cx, shape)) return { type: shape.oid, typmod: NO_TYPMOD };
      return { type: TYPE.record, typmod: NO_TYPMOD, fields: columnsOfShape(shape) };
    };
    return {
      variables: new ScopeResolver(cx, sql, surroundings.body.conflict, typeOf),
      transitionTables: surroundings.transitionTables,
    };
  }

  /** An error that points into the text shows it as its QUERY, so CONTEXT leaves it out. */
  protected placingErrors<T>(frame: RoutineFrame, work: () => T): T {
    try {
      return work();
    } catch (error) {
      placeSqlError(error, this.sql);
      if (error instanceof SqlError && error.fields.internalQuery === this.sql.text) frame.sql = undefined;
      throw error;
    }
  }

  private expect(values: Row): Expectation[] {
    return syntaxOf(this.sql).variables.flatMap((variable, index) => {
      const references = this.references.filter((reference) => reference.variable === variable);
      if (references.length === 0 || this.surroundings.fixedTypeOf(variable)) return [];
      const mayBeNull =
        this.surroundings.typeWhenNull(variable) !== undefined || references.every(({ field }) => field === undefined);
      return [{ index, references, mayBeNull, shape: (values[index] as RecordValue | null)?.shape }];
    });
  }

  private shapesHold(cx: ExecutionContext, frame: RoutineFrame, values: Row): boolean {
    const { expectations } = this;
    for (let i = 0; i < expectations.length; i++) {
      const expectation = expectations[i];
      const record = values[expectation.index] as RecordValue | null;
      if (record === null ? expectation.mayBeNull : record.shape === expectation.shape) continue;
      if (record === null || !expectation.shape) return false;
      if (!sameShape(record.shape, expectation.shape)) {
        if (this.generation === cx.state(PlanCache).generation)
          this.refuseChangedTypes(cx, frame, expectation, record.shape);
        return false;
      }
      expectation.shape = record.shape;
    }
    return true;
  }

  /** We could plan again, but PostgreSQL does not, and a routine that fails there must fail here. */
  private refuseChangedTypes(
    cx: ExecutionContext,
    frame: RoutineFrame,
    { references }: Expectation,
    shape: Shape,
  ): void {
    const { fields } = (isNamed(cx, shape) && namedShape(cx, shape.oid)) || shape;
    for (const { variable, field, expression } of references) {
      const isTarget = this.sql.assigns !== undefined && expression === this.references[0].expression;
      if (isTarget || variable.origin === 'subject') continue;
      const type =
        field === undefined ? shape.oid : fields.find(({ name, dropped }) => name === field && !dropped)?.type.oid;
      if (type === undefined || type === expression.type) continue;
      const number = field === undefined ? variable.number : variable.fieldNumbers.get(field);
      if (!this.isSimple) frame.sql = this.sql;
      const [now, then] = [type, expression.type].map((oid) => cx.typeName(oid));
      throw sqlError(
        'datatype_mismatch',
        `type of parameter ${number} (${now}) does not match that when preparing the plan (${then})`,
      );
    }
  }
}

function isNamed(cx: ExecutionContext, { oid }: Shape): boolean {
  return oid !== TYPE.record && cx.catalog.find('type', oid) !== undefined;
}

function sameShape(a: Shape, b: Shape): boolean {
  if (a.oid !== TYPE.record || b.oid !== TYPE.record) return a.oid === b.oid;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every(
      ({ name, type, typmod }, i) =>
        name === b.fields[i].name && type.oid === b.fields[i].type.oid && typmod === b.fields[i].typmod,
    )
  );
}

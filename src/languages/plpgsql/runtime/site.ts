import type { AnalysisOptions } from '../../../analyze/analysis.js';
import { SqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { Guard } from '../../../execute/guard.js';
import { warnOfEscapes } from '../../../syntax/backslash-strings.js';
import type { Statement } from '../../../tree/query.js';
import { TYPE } from '../../../types/oids.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Oid, RecordValue, Row, Shape } from '../../../types/value.js';
import { columnsOfShape, namedShape } from '../../shapes.js';
import { analyzeSql, type SqlOptions } from '../analysis.js';
import type { Body, Sql, Variable } from '../ast.js';
import { placeSqlError, syntaxOf, validSyntaxOf } from '../embedded-sql.js';
import { ScopeResolver, type CurrentType, type Reference } from '../variable-resolver.js';
import type { RoutineFrame } from './frame.js';
import { changedType, FieldUse, PlanCache, type Owner } from './plan-cache.js';

/** What the sites of one compiled routine share. */
export interface Surroundings extends Owner {
  readonly body: Body;
  /** Whether the routine is STABLE or IMMUTABLE. */
  readonly readOnly: boolean;
  readonly transitionTables?: AnalysisOptions['transitionTables'];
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
  private fieldUse: FieldUse | undefined = undefined;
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
    const isCurrent = guard !== undefined && (guard.epoch === cx.epoch || guard.holds(cx));
    if (!isCurrent || !this.shapesHold(cx, frame, values)) this.prepare(cx, frame, values);
    if (this.fieldUse !== undefined && this.fieldUse.epoch !== cx.epoch) {
      const outer = frame.sql;
      if (!this.isSimple) frame.sql = this.sql;
      this.fieldUse.reach(cx);
      frame.sql = outer;
    }
    return this.current!;
  }

  /** For `build`. */
  protected analyze(cx: ExecutionContext, options: SqlOptions): Statement {
    const statement = analyzeSql(cx, this.sql, options);
    this.fieldUse = FieldUse.of(this.surroundings, this.sql, options.variables.references, statement);
    return statement;
  }

  private prepare(cx: ExecutionContext, frame: RoutineFrame, values: Row): void {
    if (this.sql.backslashesEscape) warnOfEscapes(cx, this.sql.text);
    const fresh = new Guard(cx);
    const options = this.options(cx, values);
    const earlier = validSyntaxOf(this.sql) && FieldUse.standing(cx, this.surroundings, this.sql);
    if (earlier?.isSimple) earlier.requireFit(cx);
    const outer = frame.sql;
    frame.sql = this.sql;
    this.current = this.placingErrors(frame, () => fresh.watch(cx, () => this.build(cx, options)));
    frame.sql = outer;
    if (this.fieldUse) this.fieldUse.isSimple = this.isSimple;
    this.guard = fresh;
    this.references = options.variables.references;
    this.expectations = this.expect(values);
    this.generation = cx.state(PlanCache).generation;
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

  /** See `PlanCache`. */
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
      if (!this.isSimple) frame.sql = this.sql;
      throw changedType(cx, { variable, field, expression }, type);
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

/**
 * This folder holds what generated code calls. Each call of a routine has a `RoutineFrame`
 * (frame.ts), and each piece of static SQL that is not inlined has a `Site`, which plans it lazily.
 * See expression-site.ts, statement-site.ts and call-site.ts; EXECUTE uses dynamic-query.ts.
 */
import type { AnalysisOptions } from '../../../analyze/analysis.js';
import { SqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { deriveVersion, Versions, type Version } from '../../../execute/sharing/versions.js';
import { warnOfEscapes } from '../../../syntax/backslash-strings.js';
import type { Statement } from '../../../tree/query.js';
import { TYPE } from '../../../types/oids.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Oid, RecordValue, Row, Shape } from '../../../types/value.js';
import { columnsOfShape, namedShape } from '../../shapes.js';
import { analyzeSql, type SqlOptions } from '../analysis.js';
import type { ParameterUses } from '../array-ownership.js';
import type { Body, Sql, Variable } from '../ast.js';
import { placeSqlError, syntaxOf, validSyntaxOf } from '../embedded-sql.js';
import {
  notAssignedYet,
  ScopeResolver,
  type CurrentType,
  type Reference,
} from '../variable-resolver.js';
import {
  isPreparedFor,
  isReadConditionally,
  unmetExpectation,
  type Expectation,
} from './expectations.js';
import type { RoutineFrame } from './frame.js';
import { changedType, FieldUse, type Owner } from './plan-cache.js';

/** What the sites of one compiled routine share. */
export interface Surroundings extends Owner {
  readonly body: Body;
  /** Whether the routine is STABLE or IMMUTABLE. */
  readonly readOnly: boolean;
  readonly transitionTables?: AnalysisOptions['transitionTables'];
  /** The row type of NEW or OLD, which applies even while they are null. Undefined for others. */
  typeWhenNull(variable: Variable): Oid | undefined;
}

const UNASSIGNED: Shape = { oid: TYPE.record, fields: [] };

/** One analysis of a site. */
interface Prepared<Plan> {
  readonly plan: Plan;
  readonly isSimple: boolean;
  readonly references: readonly Reference[];
  readonly fieldUse: FieldUse | undefined;
  readonly expectations: readonly Expectation[];
}

/**
 * SQL that is analysed when it is first reached, and again whenever the catalog or the shape of a
 * record variable has changed. Throughout, `values` holds the current values of the variables that
 * the SQL mentions, in the order of `SqlSyntax.variables`.
 */
export abstract class Site<Plan> {
  /** Whether the SQL is a simple expression, which runs no query and is left out of CONTEXT. */
  protected isSimple = false;
  protected references: readonly Reference[] = [];
  /** What any plan of this site may do with `values`. Until a plan has said, it may keep them all. */
  private uses: ParameterUses | undefined = undefined;
  private fieldUse: FieldUse | undefined = undefined;
  private tree: Statement | undefined = undefined;
  private readonly versions = new Versions<Prepared<Plan>>();
  /** The version that was last chosen, and in which epoch. */
  private latest: Prepared<Plan> | undefined = undefined;
  private epoch = -1;

  constructor(
    readonly sql: Sql,
    protected readonly surroundings: Surroundings,
  ) {}

  /**
   * Whether a run may keep the value at `index`. If so, a variable stops owning that array.
   * `hasEffects` says whether the run adds to the undo log.
   */
  retains(index: number, hasEffects: boolean): boolean {
    const { uses } = this;
    return !uses || uses.retained.has(index) || (hasEffects && uses.lent.has(index));
  }

  protected abstract build(cx: ExecutionContext, options: SqlOptions): Plan;

  /** The plan for the current catalog and values, which is built if there is none yet. */
  protected plan(cx: ExecutionContext, frame: RoutineFrame, values: Row): Plan {
    const { latest } = this;
    const isCurrent =
      latest !== undefined &&
      this.epoch === cx.epoch &&
      unmetExpectation(latest.expectations, values) === undefined;
    const { plan, fieldUse, isSimple } = isCurrent ? latest : this.choose(cx, frame, values);
    if (fieldUse !== undefined && fieldUse.epoch !== cx.epoch) {
      const outer = frame.sql;
      if (!isSimple) frame.sql = this.sql;
      fieldUse.reach(cx);
      frame.sql = outer;
    }
    return plan;
  }

  /** `build` calls this with what its plan may do with `values`. */
  protected noteUses(added: ParameterUses): void {
    const { retained, lent } = this.uses ?? added;
    this.uses = {
      retained: new Set([...retained, ...added.retained]),
      lent: new Set([...lent, ...added.lent]),
    };
  }

  /** `build` analyses the SQL through this, which notes the fields that it uses. */
  protected analyze(cx: ExecutionContext, options: SqlOptions): Statement {
    const statement = analyzeSql(cx, this.sql, options);
    const { references } = options.variables;
    this.tree = statement;
    this.fieldUse = FieldUse.of(this.surroundings, this.sql, references, statement);
    return statement;
  }

  private choose(cx: ExecutionContext, frame: RoutineFrame, values: Row): Prepared<Plan> {
    const { epoch } = cx;
    const { value } = this.standing(cx, frame, values) ?? this.replacement(cx, frame, values);
    this.latest = value;
    this.epoch = epoch;
    this.isSimple = value.isSimple;
    this.references = value.references;
    return value;
  }

  /** The plan that this connection keeps for itself, if there is one and it fits the values. */
  private standing(
    cx: ExecutionContext,
    frame: RoutineFrame,
    values: Row,
  ): Version<Prepared<Plan>> | undefined {
    const kept = this.versions.kept(cx);
    const unmet = kept && unmetExpectation(kept.value.expectations, values);
    if (!unmet) return kept;
    const record = values[unmet.index] as RecordValue | null;
    const [{ variable, field }] = unmet.references;
    if (!record && field !== undefined && kept.value.isSimple) throw notAssignedYet(variable);
    const shape = record?.shape ?? UNASSIGNED;
    if ((record && unmet.shape) || unmet.isAlwaysRead)
      this.refuseChangedTypes(cx, frame, kept.value, unmet, shape);
    return undefined;
  }

  /**
   * A shared plan that fits the values, or else a new one. The connection keeps the plan for itself
   * if it depends on the session or on the shape of a record.
   */
  private replacement(
    cx: ExecutionContext,
    frame: RoutineFrame,
    values: Row,
  ): Version<Prepared<Plan>> {
    const { versions } = this;
    const fits = (prepared: Prepared<Plan>): boolean =>
      isPreparedFor(prepared.expectations, values);
    const version = versions.find(cx, fits) ?? versions.add(this.prepare(cx, frame, values));
    if (version.guard.readsSession || version.value.expectations.length > 0)
      versions.keep(cx, version);
    else versions.release(cx);
    return version;
  }

  private prepare(cx: ExecutionContext, frame: RoutineFrame, values: Row): Version<Prepared<Plan>> {
    const earlier = validSyntaxOf(this.sql) && FieldUse.standing(cx, this.surroundings, this.sql);
    return deriveVersion(cx, () => {
      if (this.sql.backslashesEscape) warnOfEscapes(cx, this.sql.text);
      if (earlier?.isSimple) earlier.requireFit(cx);
      const options = this.options(cx, values);
      const outer = frame.sql;
      frame.sql = this.sql;
      const plan = this.placingErrors(frame, () => this.build(cx, options));
      frame.sql = outer;
      const { isSimple, fieldUse } = this;
      if (fieldUse) fieldUse.isSimple = isSimple;
      const { references } = options.variables;
      const expectations = this.expect(references, values);
      return { plan, isSimple, references, fieldUse, expectations };
    });
  }

  protected options(cx: ExecutionContext, values: Row): SqlOptions {
    const { sql, surroundings } = this;
    const typeOf = (variable: Variable): CurrentType => {
      const fixed = surroundings.fixedTypeOf(variable);
      if (fixed) return fixed;
      const record = values[syntaxOf(sql).variables.indexOf(variable)] as RecordValue | null;
      const shape = record?.shape;
      if (!shape)
        return { type: surroundings.typeWhenNull(variable) ?? TYPE.record, typmod: NO_TYPMOD };
      if (isNamed(cx, shape)) return { type: shape.oid, typmod: NO_TYPMOD };
      return { type: TYPE.record, typmod: NO_TYPMOD, fields: columnsOfShape(shape) };
    };
    return {
      variables: new ScopeResolver(cx, sql, surroundings.body.conflict, typeOf),
      transitionTables: surroundings.transitionTables,
    };
  }

  /**
   * An error that points into the SQL shows the SQL as its QUERY, so CONTEXT does not repeat it.
   */
  protected placingErrors<T>(frame: RoutineFrame, work: () => T): T {
    try {
      return work();
    } catch (error) {
      placeSqlError(error, this.sql);
      if (error instanceof SqlError && error.fields.internalQuery === this.sql.text)
        frame.sql = undefined;
      throw error;
    }
  }

  private expect(all: readonly Reference[], values: Row): Expectation[] {
    return syntaxOf(this.sql).variables.flatMap((variable, index) => {
      const references = all.filter((reference) => reference.variable === variable);
      if (references.length === 0 || this.surroundings.fixedTypeOf(variable)) return [];
      const shape = (values[index] as RecordValue | null)?.shape;
      const keepsType = this.surroundings.typeWhenNull(variable) !== undefined;
      const isWhole = references.every(({ field }) => field === undefined);
      const isAlwaysRead = isWhole && !keepsType && !isReadConditionally(this.tree, index);
      const losesType = isAlwaysRead && shape !== undefined && shape.oid !== TYPE.record;
      const mayBeNull = keepsType || (isWhole && !losesType);
      return [{ index, references, mayBeNull, isAlwaysRead, shape }];
    });
  }

  /**
   * Throws if a record or a field of it now has another type than the plan was made for, since
   * PostgreSQL fails there instead of planning again. See `PlanCache`.
   */
  private refuseChangedTypes(
    cx: ExecutionContext,
    frame: RoutineFrame,
    prepared: Prepared<Plan>,
    { references }: Expectation,
    shape: Shape,
  ): void {
    const { fields } = (isNamed(cx, shape) && namedShape(cx, shape.oid)) || shape;
    for (const { variable, field, expression } of references) {
      const isTarget =
        this.sql.assigns !== undefined && expression === prepared.references[0].expression;
      if (isTarget || variable.origin === 'subject') continue;
      const type =
        field === undefined
          ? shape.oid
          : fields.find(({ name, dropped }) => name === field && !dropped)?.type.oid;
      if (type === undefined || type === expression.type) continue;
      if (!prepared.isSimple) frame.sql = this.sql;
      throw changedType(cx, { variable, field, expression }, type);
    }
  }
}

/** Whether a shape is that of a composite type that still exists. */
function isNamed(cx: ExecutionContext, { oid }: Shape): boolean {
  return oid !== TYPE.record && cx.catalog.find('type', oid) !== undefined;
}

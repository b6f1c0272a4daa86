import type { Context } from '../../../builtins/context.js';
import type { Catalog } from '../../../catalog/catalog.js';
import { FIRST_USER_OID } from '../../../catalog/objects.js';
import type { Routine } from '../../../catalog/routines.js';
import { sqlError, type SqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { walk } from '../../../tree/walk.js';
import type { Oid } from '../../../types/value.js';
import { namedShape } from '../../shapes.js';
import type { Sql, Variable, VariableType } from '../ast.js';
import { syntaxOf } from '../embedded-sql.js';
import { noSuchField, type Reference } from '../variable-resolver.js';

/**
 * The plans that PostgreSQL would have cached for this connection. It plans a routine's SQL when a
 * session first reaches it, and again only if an object that the plan names has changed. The type
 * of a variable is not among those objects, so a field that ALTER has retyped makes the old plan
 * fail. Planning again would be easy, but a routine that fails in PostgreSQL must fail here too.
 */
export class PlanCache {
  plans = new WeakMap<Routine, Map<string, Plan>>();
}

interface Plan {
  readonly use: FieldUse;
  /** The catalog and the search path under which the plan was last found valid. */
  catalog: Catalog;
  readonly path: string;
}

/** DISCARD PLANS. */
export function discardPlans(cx: Context): void {
  cx.state(PlanCache).plans = new WeakMap();
}

/** The error for a variable or field whose type is no longer the one it was planned with. */
export function changedType(
  cx: ExecutionContext,
  { variable, field, expression }: Reference,
  now: Oid,
): SqlError {
  const number = field === undefined ? variable.number : variable.fieldNumbers.get(field);
  const types = `(${cx.typeName(now)}) does not match that when preparing the plan (${cx.typeName(expression.type)})`;
  return sqlError('datatype_mismatch', `type of parameter ${number} ${types}`);
}

/**
 * The routine that contains a piece of SQL; a DO block has none. The trigger matters because
 * PostgreSQL compiles a trigger function once for each trigger.
 */
export interface Owner {
  readonly routine?: Routine;
  readonly trigger?: Oid;
  /** Undefined for a variable, such as a `record`, that takes its type from its current value. */
  fixedTypeOf(variable: Variable): VariableType | undefined;
}

/** A reference to a field of a variable whose type is a user's composite type. */
interface FieldReference extends Reference {
  readonly field: string;
  readonly rowType: Oid;
  /** The target of an assignment must still exist, but may have changed type. */
  readonly isTarget: boolean;
}

/**
 * The fields of composite variables that one piece of SQL refers to, with the types that it was
 * analysed with.
 */
export class FieldUse {
  /**
   * The last epoch in which the SQL was reached. Callers skip `reach` while the epoch is the same.
   */
  epoch = -1;
  /** Whether the SQL is a simple expression, which runs no query and is left out of CONTEXT. */
  isSimple = true;
  private key: string | undefined = undefined;

  private constructor(
    private readonly owner: Owner,
    private readonly routine: Routine,
    private readonly sql: Sql,
    private readonly fields: readonly FieldReference[],
    /** The relations and user-defined routines that the SQL names. */
    private readonly objects: readonly Oid[],
  ) {}

  /** Undefined in a DO block, or if the SQL refers to no field of a user's composite type. */
  static of(
    owner: Owner,
    sql: Sql,
    references: readonly Reference[],
    tree: unknown,
  ): FieldUse | undefined {
    const fields = references.flatMap((reference, i): FieldReference[] => {
      const { variable, field } = reference;
      if (field === undefined) return [];
      const rowType = owner.fixedTypeOf(variable)?.type;
      if (rowType === undefined || rowType < FIRST_USER_OID) return [];
      return [{ ...reference, field, rowType, isTarget: i === 0 && sql.assigns !== undefined }];
    });
    if (!owner.routine || fields.length === 0) return undefined;
    const objects: Oid[] = [];
    walk(tree, (node) => {
      if (node.kind === 'relation') objects.push(node.relation);
      else if (node.kind === 'call' && node.routine >= FIRST_USER_OID) objects.push(node.routine);
    });
    return new FieldUse(owner, owner.routine, sql, fields, objects);
  }

  /** The `FieldUse` of this connection's cached plan for the SQL, if that plan is still valid. */
  static standing(cx: ExecutionContext, owner: Owner, sql: Sql): FieldUse | undefined {
    if (!owner.routine) return undefined;
    const plan = plansOf(cx, owner.routine).get(keyOf(owner, sql));
    return FieldUse.standingUse(cx, plan);
  }

  private static standingUse(
    { catalog, viewpoint }: ExecutionContext,
    plan: Plan | undefined,
  ): FieldUse | undefined {
    if (plan?.path !== viewpoint.path) return undefined;
    const { use } = plan;
    const isValid =
      plan.catalog === catalog ||
      sameItems(use.dependencies(plan.catalog), use.dependencies(catalog));
    if (!isValid) return undefined;
    plan.catalog = catalog;
    return use;
  }

  /**
   * Notes that the connection has reached the SQL. Throws if its earlier plan for the same SQL is
   * still cached, and a field has since been dropped or retyped.
   */
  reach(cx: ExecutionContext): void {
    const plans = plansOf(cx, this.routine);
    this.key ??= keyOf(this.owner, this.sql);
    const { key } = this;
    const earlier = FieldUse.standingUse(cx, plans.get(key));
    if (!earlier) plans.set(key, { use: this, catalog: cx.catalog, path: cx.viewpoint.path });
    // `this` needs no check, because it was analysed with the current types.
    else if (earlier !== this) earlier.requireFit(cx);
    this.epoch = cx.epoch;
  }

  /** The objects whose change discards the plan: those it names, and every schema and operator. */
  private dependencies(catalog: Catalog): unknown[] {
    const named = this.objects.flatMap((oid) => [
      catalog.object(oid),
      ...catalog.indexesOn(oid),
      ...catalog.triggersOn(oid),
    ]);
    return [...catalog.allOwn('schema'), ...catalog.allOwn('operator'), ...named];
  }

  /** Throws if a field has been dropped or retyped since the SQL was analysed. */
  requireFit(cx: ExecutionContext): void {
    for (const reference of this.fields) {
      const now = namedShape(cx, reference.rowType)!.fields.find(
        ({ name, dropped }) => name === reference.field && !dropped,
      );
      if (!now) throw noSuchField(reference.variable, reference.field);
      if (now.type.oid !== reference.expression.type && !reference.isTarget)
        throw changedType(cx, reference, now.type.oid);
    }
  }
}

function plansOf(cx: ExecutionContext, routine: Routine): Map<string, Plan> {
  const { plans } = cx.state(PlanCache);
  let ofRoutine = plans.get(routine);
  if (!ofRoutine) {
    ofRoutine = new Map();
    plans.set(routine, ofRoutine);
  }
  return ofRoutine;
}

function keyOf({ trigger, fixedTypeOf }: Owner, sql: Sql): string {
  const types = syntaxOf(sql).variables.map((variable) => fixedTypeOf(variable)?.type);
  return [trigger, sql.start, ...types].join();
}

function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => item === b[i]);
}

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
 * PostgreSQL plans a routine's SQL when a session first reaches it, and again only if something
 * that the plan names has changed. The type behind a variable is not among those things, so a field
 * that ALTER has retyped makes the old plan fail. We could simply plan again, but a routine that
 * fails there must fail here.
 */
export class PlanCache {
  plans = new WeakMap<Routine, Map<string, Plan>>();
}

interface Plan {
  readonly use: FieldUse;
  /** As they were when it was last seen to stand. */
  catalog: Catalog;
  readonly path: string;
}

/** DISCARD PLANS. */
export function discardPlans(cx: Context): void {
  cx.state(PlanCache).plans = new WeakMap();
}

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
 * The routine that some SQL is in. PostgreSQL compiles a trigger function once for each trigger.
 */
export interface Owner {
  readonly routine?: Routine;
  readonly trigger?: Oid;
  /** Nothing for a variable whose value says what it is. */
  fixedTypeOf(variable: Variable): VariableType | undefined;
}

/**
 * The fields of composite variables that one piece of SQL refers to, with the types that it was
 * analysed with.
 */
export class FieldUse {
  /**
   * The last epoch in which it was reached. Generated code compares this before it calls `reach`.
   */
  epoch = -1;
  /** Whether the SQL is evaluated with no query, and so goes unmentioned in CONTEXT. */
  isSimple = true;
  private key: string | undefined = undefined;

  private constructor(
    private readonly owner: Owner,
    private readonly sql: Sql,
    private readonly fields: readonly (Reference & {
      readonly rowType: Oid;
      readonly isTarget: boolean;
    })[],
    private readonly objects: readonly Oid[],
  ) {}

  /** Nothing if it refers to no field of a named type. */
  static of(
    owner: Owner,
    sql: Sql,
    references: readonly Reference[],
    tree: unknown,
  ): FieldUse | undefined {
    const fields = references.flatMap((reference, i) => {
      const { variable, field } = reference;
      const rowType = (field !== undefined && owner.fixedTypeOf(variable)?.type) || 0;
      return rowType >= FIRST_USER_OID
        ? [{ ...reference, rowType, isTarget: i === 0 && sql.assigns !== undefined }]
        : [];
    });
    if (!owner.routine || fields.length === 0) return undefined;
    const objects: Oid[] = [];
    walk(tree, (node) => {
      if (node.kind === 'relation') objects.push(node.relation);
      else if (node.kind === 'call' && node.routine >= FIRST_USER_OID) objects.push(node.routine);
    });
    return new FieldUse(owner, sql, fields, objects);
  }

  /** That of this connection's plan for the SQL, unless something has happened to discard it. */
  static standing(cx: ExecutionContext, owner: Owner, sql: Sql): FieldUse | undefined {
    return (
      owner.routine && FieldUse.standingUse(cx, plansOf(cx, owner.routine).get(keyOf(owner, sql)))
    );
  }

  private static standingUse(
    { catalog, viewpoint }: ExecutionContext,
    plan: Plan | undefined,
  ): FieldUse | undefined {
    if (plan?.path !== viewpoint.path) return undefined;
    const { use } = plan;
    if (
      plan.catalog !== catalog &&
      !sameItems(use.dependencies(plan.catalog), use.dependencies(catalog))
    )
      return undefined;
    plan.catalog = catalog;
    return use;
  }

  /**
   * Throws if this connection has an earlier plan for the same SQL that still stands, and no longer
   * fits.
   */
  reach(cx: ExecutionContext): void {
    const plans = plansOf(cx, this.owner.routine!);
    this.key ??= keyOf(this.owner, this.sql);
    const { key } = this;
    const earlier = FieldUse.standingUse(cx, plans.get(key));
    if (!earlier) plans.set(key, { use: this, catalog: cx.catalog, path: cx.viewpoint.path });
    // This one was analysed with the types as they are now.
    else if (earlier !== this) earlier.requireFit(cx);
    this.epoch = cx.epoch;
  }

  /** A change to any schema or operator discards every plan. */
  private dependencies(catalog: Catalog): unknown[] {
    const named = this.objects.flatMap((oid) => [
      catalog.object(oid),
      ...catalog.indexesOn(oid),
      ...catalog.triggersOn(oid),
    ]);
    return [...catalog.allOwn('schema'), ...catalog.allOwn('operator'), ...named];
  }

  requireFit(cx: ExecutionContext): void {
    for (const reference of this.fields) {
      const now = namedShape(cx, reference.rowType)!.fields.find(
        ({ name, dropped }) => name === reference.field && !dropped,
      );
      if (!now) throw noSuchField(reference.variable, reference.field!);
      if (now.type.oid !== reference.expression.type && !reference.isTarget)
        throw changedType(cx, reference, now.type.oid);
    }
  }
}

function plansOf(cx: ExecutionContext, routine: Routine): Map<string, Plan> {
  const { plans } = cx.state(PlanCache);
  if (!plans.has(routine)) plans.set(routine, new Map());
  return plans.get(routine)!;
}

function keyOf({ trigger, fixedTypeOf }: Owner, sql: Sql): string {
  return [
    trigger,
    sql.start,
    ...syntaxOf(sql).variables.map((variable) => fixedTypeOf(variable)?.type),
  ].join();
}

function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => item === b[i]);
}

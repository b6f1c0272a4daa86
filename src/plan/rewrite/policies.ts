import type { Catalog } from '../../catalog/catalog.js';
import { ROLE } from '../../catalog/objects.js';
import { hasPrivilegesOf } from '../../catalog/privileges.js';
import type { Policy, Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { allOf, anyOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW, type SourceId } from '../../tree/query.js';
import { findExpression, instantiate } from '../../tree/walk.js';
import { compareNatively } from '../../types/ordering.js';
import type { Oid } from '../../types/value.js';
import type { Rewriter } from './rewriter.js';
import { expandVirtualColumns } from './virtual-columns.js';

type PolicyCommand = Exclude<Policy['command'], 'ALL'>;

/** A condition that each written row must meet. It sees the row as OWN_ROW. */
export interface RowCheck {
  /** Which writes it applies to. `conflict` and `merge` test the row that is already there. */
  readonly event: 'INSERT' | 'UPDATE' | 'conflict' | 'merge update' | 'merge delete';
  readonly condition: Expression;
  /** The view whose CHECK OPTION this is; absent for row-level security. */
  readonly view?: string;
  /** The restrictive policy that this is. */
  readonly policy?: string;
}

export function isRowSecurityActive(catalog: Catalog, relation: Relation, role: Oid): boolean {
  if (relation.variant !== 'table' || !relation.rowSecurity) return false;
  const { superuser, bypassRls } = catalog.get('role', role);
  return (
    !superuser &&
    !bypassRls &&
    (relation.forceRowSecurity === true || !hasPrivilegesOf(catalog, role, relation.owner))
  );
}

/** The policies of one table that bind one role. */
export class Policies {
  private constructor(
    private readonly rewriter: Rewriter,
    private readonly table: Relation,
    private readonly role: Oid,
  ) {}

  /** Nothing if row-level security does not apply. */
  static of(rewriter: Rewriter, table: Relation, role: Oid): Policies | undefined {
    const { cx } = rewriter;
    if (!isRowSecurityActive(cx.catalog, table, role)) return undefined;
    if (cx.setting('row_security') === 'on') return new Policies(rewriter, table, role);
    const isOwner = hasPrivilegesOf(cx.catalog, role, table.owner);
    throw sqlError(
      'insufficient_privilege',
      `query would be affected by row-level security policy for table "${table.name}"`,
      {
        hint: isOwner
          ? "To disable the policy for the table's owner, use ALTER TABLE NO FORCE ROW LEVEL SECURITY."
          : undefined,
      },
    );
  }

  /** The existing rows that all of these commands may see. */
  filter(source: SourceId, commands: readonly PolicyCommand[]): Expression | undefined {
    const conditions = commands.flatMap((command) =>
      this.conditions(command, 'using', source).toSorted(
        (a, b) => Number(!a.policy) - Number(!b.policy),
      ),
    );
    return allOf(conditions.map(({ condition }) => condition));
  }

  checks(
    event: RowCheck['event'],
    command: PolicyCommand,
    clause: 'using' | 'withCheck',
  ): RowCheck[] {
    return this.conditions(command, clause, OWN_ROW).map((each) => ({ ...each, event }));
  }

  /** One permissive policy must pass, and then each restrictive one. */
  private conditions(
    command: PolicyCommand,
    clause: 'using' | 'withCheck',
    source: SourceId,
  ): Omit<RowCheck, 'event'>[] {
    const { rewriter, table, role } = this;
    const { catalog } = rewriter.cx;
    const binds = (policy: Policy): boolean =>
      policy.roles.some((each) => each === ROLE.public || hasPrivilegesOf(catalog, role, each));
    const policies = catalog
      .policiesOn(table.oid)
      .filter(
        (policy) =>
          (policy.command === 'ALL' || policy.command === command) &&
          binds(policy) &&
          (policy[clause] ?? policy.using),
      );
    const conditionOf = (policy: Policy): Expression => {
      const written = expandVirtualColumns(
        catalog,
        instantiate((policy[clause] ?? policy.using)!, new Map([[OWN_ROW, source]])),
        table,
        source,
      );
      const hasSubquery = findExpression(written, ({ kind }) => kind === 'subquery');
      return hasSubquery
        ? rewriter.within(table, () => rewriter.rewrite(written, role))
        : rewriter.rewrite(written, role);
    };
    const permissive = policies.filter((policy) => policy.permissive);
    const restrictive =
      permissive.length > 0
        ? policies
            .filter((policy) => !policy.permissive)
            .sort((a, b) => compareNatively(a.name, b.name))
        : [];
    return [
      { condition: anyOf(permissive.map(conditionOf)) },
      ...restrictive.map((policy) => ({ condition: conditionOf(policy), policy: policy.name })),
    ];
  }
}

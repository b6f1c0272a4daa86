import { Catalog } from '../../catalog/catalog.js';
import { schemaName } from '../../catalog/namespace.js';
import type { CheckConstraint } from '../../catalog/relations.js';
import type { Domain, TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError, type ReportFields } from '../../errors/sql-error.js';
import { compareText } from '../../types/text.js';
import type { Oid, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { guardedBy } from '../sharing/guarded.js';

type DomainCheck = (cx: ExecutionContext, value: Value) => void;

/** Tests a value against a domain and those beneath it. `undefined` if none has a constraint. */
export const domainCheck = guardedBy((cx, domain: TypeDefinition): DomainCheck | undefined => {
  const { catalog } = cx;
  const stack: Domain[] = [];
  for (let type = domain; type.variant === 'domain'; type = catalog.get('type', type.base))
    stack.unshift(type);
  const notNull = stack.some((each) => each.notNull);
  const checks = stack
    .flatMap(({ oid }) => checkConstraints(catalog, oid))
    .map(({ name, expression }) => ({ name, passes: compileExpression(cx, expression) }));
  return notNull || checks.length > 0 ? checkOf(domain, notNull, checks) : undefined;
});

function checkOf(
  domain: TypeDefinition,
  notNull: boolean,
  checks: readonly { readonly name: string; readonly passes: CompiledExpression }[],
): DomainCheck {
  const fields = (cx: ExecutionContext): ReportFields => ({
    schema: schemaName(cx, domain.schema),
    dataType: domain.name,
  });
  return (cx, value) => {
    if (notNull && value === null) {
      throw sqlError(
        'not_null_violation',
        `domain ${cx.typeName(domain.oid)} does not allow null values`,
        fields(cx),
      );
    }
    for (const { name, passes } of checks) {
      if (passes(cx, [value]) !== false) continue;
      const message = `value for domain ${cx.typeName(domain.oid)} violates check constraint "${name}"`;
      throw sqlError('check_violation', message, { ...fields(cx), constraint: name });
    }
  };
}

/** The enforced CHECK constraints of a table or a domain, in the order of testing: by name. */
export function checkConstraints(catalog: Catalog, owner: Oid): CheckConstraint[] {
  const checks = catalog.constraintsOn(owner).filter((each) => each.variant === 'check');
  return checks
    .filter(({ notEnforced }) => !notEnforced)
    .sort((a, b) => compareText(a.name, b.name));
}

/**
 * What can be derived from a typed expression: its volatility, its position in the text, its
 * collation and the columns that it makes.
 */
import type { Catalog } from '../catalog/catalog.js';
import type { Column } from '../catalog/relations.js';
import { inputTypes, isOutput, type Volatility } from '../catalog/routines.js';
import { sqlError } from '../errors/sql-error.js';
import type { ColumnType, Expression, FunctionCall } from '../tree/expression.js';
import type { Target } from '../tree/query.js';
import { isExpression, walk } from '../tree/walk.js';
import { COLLATION, TYPE } from '../types/oids.js';
import { baseOf, NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import { bindPolymorphicTypes } from './polymorphism.js';
import { compositeColumns } from './scope-items.js';

export { outputName } from './output-name.js';

/** Whether a type's text form depends on settings or on the catalog. */
export function hasStableText(catalog: Catalog, oid: Oid): boolean {
  const type = baseOf(catalog.type(oid));
  return (
    type.kind !== 'base' ||
    type.category === 'D' ||
    type.category === 'T' ||
    type.name.startsWith('reg') ||
    type.name === 'money'
  );
}

export function volatilityOf(catalog: Catalog, tree: unknown): Volatility {
  const seen = { immutable: false, stable: false, volatile: false };
  walk(tree, (node) => {
    if (node.kind === 'call' || node.kind === 'aggregate' || node.kind === 'window') {
      const { name, volatility, native } = catalog.get('routine', node.routine);
      // These two are only as stable as the text of what they join.
      const joinsText = native !== undefined && (name === 'anytextcat' || name === 'textanycat');
      if (!joinsText || node.args.some(({ type }) => hasStableText(catalog, type)))
        seen[volatility] = true;
    } else if (node.kind === 'cast' && node.method === 'text') {
      if (hasStableText(catalog, node.type) || hasStableText(catalog, node.arg.type))
        seen.stable = true;
    } else if (node.kind === 'currentOf' || (node.kind === 'select' && node.locks.length > 0))
      seen.volatile = true;
  });
  if (seen.volatile) return 'volatile';
  return seen.stable ? 'stable' : 'immutable';
}

/** Where an expression begins, which for `a + b` is not where its operator is. */
export function startOf(expression: Expression | undefined): number | undefined {
  if (!expression) return undefined;
  const own = expression.location;
  const first = startOf(leftmostChild(expression));
  return own === undefined || first === undefined ? (own ?? first) : Math.min(own, first);
}

function leftmostChild(expression: Expression): Expression | undefined {
  if ('arg' in expression) return expression.arg;
  if ('args' in expression)
    return expression.kind === 'row' && expression.location !== undefined
      ? undefined
      : expression.args[0];
  if ('equality' in expression) return expression.equality;
  if ('comparison' in expression) return expression.comparison;
  if ('record' in expression) return expression.record;
  if (expression.kind === 'subscript') return expression.container;
  if (expression.kind === 'rowComparison') return expression.pairs[0];
  return expression.kind === 'subquery' ? expression.test : undefined;
}

interface DerivedCollation {
  readonly oid: Oid | 'conflicting';
  readonly explicit: boolean;
  /** The two implicit collations that conflict, and what brought in the second. */
  readonly conflict?: { readonly oids: readonly Oid[]; readonly input: Expression };
}

function deriveCollation(catalog: Catalog, expression: Expression): DerivedCollation | undefined {
  if (expression.kind === 'collate') return { oid: expression.collation, explicit: true };
  const ofType = catalog.type(expression.type).collation;
  if (ofType === undefined) return undefined;
  if ('collation' in expression && expression.collation)
    return { oid: expression.collation, explicit: false };
  if (expression.kind === 'cast' && expression.method === 'domain' && ofType !== COLLATION.default)
    return { oid: ofType, explicit: false };
  return (
    combineCollations(catalog, collationInputs(expression)) ?? { oid: ofType, explicit: false }
  );
}

function collationInputs(expression: Expression): readonly Expression[] {
  if (expression.kind === 'case')
    return [...expression.branches.map(({ result }) => result), expression.otherwise];
  if (expression.kind === 'subquery')
    return expression.query.targets.slice(0, 1).map((target) => target.expression);
  if (expression.kind === 'array') return expression.elements;
  if ('args' in expression) return expression.args;
  const only = expression.kind === 'field' ? undefined : leftmostChild(expression);
  return only ? [only] : [];
}

function combineCollations(
  catalog: Catalog,
  inputs: readonly Expression[],
): DerivedCollation | undefined {
  let best: DerivedCollation | undefined;
  for (const input of inputs) {
    const next = deriveCollation(catalog, input);
    if (!next || (best?.explicit && !next.explicit)) continue;
    if (
      !best ||
      (next.explicit && !best.explicit) ||
      (!best.explicit && best.oid === COLLATION.default)
    )
      best = next;
    else if (next.oid === best.oid || (!next.explicit && next.oid === COLLATION.default)) continue;
    else if (best.conflict || next.conflict) best = best.conflict ? best : next;
    else {
      const oids = [best.oid, next.oid] as Oid[];
      if (next.explicit)
        throw sqlError('collation_mismatch', mismatchText(catalog, 'explicit', oids), {
          location: input.location,
        });
      best = { oid: 'conflicting', explicit: false, conflict: { oids, input } };
    }
  }
  return best;
}

function mismatchText(
  catalog: Catalog,
  strength: 'explicit' | 'implicit',
  oids: readonly Oid[],
): string {
  const [a, b] = oids.map((oid) => catalog.get('collation', oid).name);
  return `collation mismatch between ${strength} collations "${a}" and "${b}"`;
}

/**
 * Refuses conflicting collations among values that will be sorted or grouped, which is an error
 * even if there are no rows.
 */
export function requireOneCollation(catalog: Catalog, inputs: readonly Expression[]): void {
  const conflict = combineCollations(catalog, inputs)?.conflict;
  if (!conflict) return;
  throw sqlError('collation_mismatch', mismatchText(catalog, 'implicit', conflict.oids), {
    hint: 'You can choose the collation by applying the COLLATE clause to one or both expressions.',
    location: startOf(conflict.input),
  });
}

/**
 * The collation that a function compares its arguments by. It is `conflicting` if they have
 * different implicit ones.
 */
export function inputCollation(
  catalog: Catalog,
  args: readonly Expression[],
): Oid | 'conflicting' | undefined {
  return combineCollations(catalog, args)?.oid;
}

export function collationOf(catalog: Catalog, expression: Expression): Oid | undefined {
  const oid = deriveCollation(catalog, expression)?.oid;
  return oid === 'conflicting' ? undefined : oid;
}

export function columnTypeOf(catalog: Catalog, name: string, expression: Expression): ColumnType {
  const { type, typmod } = expression;
  const collation = collationOf(catalog, expression);
  return {
    name,
    type,
    typmod,
    collation: collation === catalog.type(type).collation ? undefined : collation,
    fields: type === TYPE.record ? recordFieldsOf(catalog, expression) : undefined,
  };
}

/** The type of a column that holds all of `values`, which must have one type. */
export function commonColumnOf(
  catalog: Catalog,
  name: string,
  values: readonly Expression[],
): ColumnType {
  const column = columnTypeOf(catalog, name, values[0]);
  const collation = inputCollation(catalog, values);
  const isOwn = collation !== 'conflicting' && collation !== catalog.type(column.type).collation;
  return { ...column, collation: isOwn ? collation : undefined };
}

export function columnsOf(catalog: Catalog, targets: readonly Target[]): ColumnType[] {
  return targets.map(({ name, expression }) => columnTypeOf(catalog, name, expression));
}

/**
 * The fields of a composite expression, dropped ones included. Returns `undefined` if the
 * expression is not composite, or is a record whose fields are known only at run time.
 */
export function recordFieldsOf(
  catalog: Catalog,
  expression: Expression,
): readonly Column[] | undefined {
  if (expression.type !== TYPE.record) return compositeColumns(catalog, expression.type);
  if ('fields' in expression) return expression.fields;
  if (expression.kind === 'row')
    return expression.args.map((arg, i) => columnTypeOf(catalog, expression.names[i], arg));
  if (expression.kind === 'subquery' && expression.mode === 'record')
    return columnsOf(catalog, expression.query.targets);
  return expression.kind === 'call' ? outputColumnsOf(catalog, expression) : undefined;
}

/** The columns that a call's OUT parameters make, if it has several. */
export function outputColumnsOf(catalog: Catalog, call: FunctionCall): ColumnType[] | undefined {
  const routine = catalog.get('routine', call.routine);
  const outputs = routine.parameters.filter(isOutput);
  if (outputs.length < 2) return undefined;
  const resolve = bindPolymorphicTypes(
    catalog,
    inputTypes(routine),
    call.args.map(({ type }) => type),
  );
  return outputs.map(({ name, type }, i) => ({
    name: name ?? `column${i + 1}`,
    type: resolve(type),
    typmod: NO_TYPMOD,
  }));
}

export function containsSetCall(tree: unknown): boolean {
  let found = false;
  walk(tree, (node) => {
    found ||= node.kind === 'call' && node.returnsSet === true;
    return !found && isExpression(node);
  });
  return found;
}

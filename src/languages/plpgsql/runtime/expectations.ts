import type { Expression } from '../../../tree/expression.js';
import type { Statement } from '../../../tree/query.js';
import { findExpression } from '../../../tree/walk.js';
import { TYPE } from '../../../types/oids.js';
import type { RecordValue, Row, Shape } from '../../../types/value.js';
import type { Reference } from '../variable-resolver.js';

/** A record variable that a plan depends on, and the shape that it had when the plan was made. */
export interface Expectation {
  /** The variable's position in `values`. */
  readonly index: number;
  readonly references: readonly Reference[];
  /** Whether the plan is still valid when the variable is null. */
  readonly mayBeNull: boolean;
  /** Whether every run reads the whole of a plain `record`, which has no row type while null. */
  readonly isAlwaysRead: boolean;
  shape: Shape | undefined;
}

/**
 * The first expectation that the values do not meet. An expectation adopts a shape that equals its
 * own, so that the next comparison is by identity.
 */
export function unmetExpectation(
  expectations: readonly Expectation[],
  values: Row,
): Expectation | undefined {
  for (let i = 0; i < expectations.length; i++) {
    const expectation = expectations[i];
    const record = values[expectation.index] as RecordValue | null;
    if (record === null ? expectation.mayBeNull : record.shape === expectation.shape) continue;
    if (record === null || !expectation.shape || !sameShape(record.shape, expectation.shape))
      return expectation;
    expectation.shape = record.shape;
  }
  return undefined;
}

/**
 * Whether analysis would give the same plan for these values. Stricter than `unmetExpectation`,
 * which may accept a null record for a plan that was made for a non-null one.
 */
export function isPreparedFor(expectations: readonly Expectation[], values: Row): boolean {
  return expectations.every(({ index, shape }) => {
    const record = values[index] as RecordValue | null;
    return record === null
      ? shape === undefined
      : shape !== undefined && sameShape(record.shape, shape);
  });
}

/** Whether a run of the tree might never get as far as reading the parameter. */
export function isReadConditionally(tree: Statement | undefined, index: number): boolean {
  const mayHaveNoRows =
    tree?.kind === 'select' ? tree.from.length > 0 || tree.where : tree?.kind !== 'insert';
  if (mayHaveNoRows) return true;
  const isRead = (node: Expression): boolean => node.kind === 'parameter' && node.index === index;
  const guardsRead = (node: Expression): boolean =>
    ['case', 'coalesce', 'logic'].includes(node.kind) && findExpression(node, isRead) !== undefined;
  return findExpression(tree, guardsRead) !== undefined;
}

function sameShape(a: Shape, b: Shape): boolean {
  if (a.oid !== TYPE.record || b.oid !== TYPE.record) return a.oid === b.oid;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every(
      ({ name, type, typmod }, i) =>
        name === b.fields[i].name &&
        type.oid === b.fields[i].type.oid &&
        typmod === b.fields[i].typmod,
    )
  );
}

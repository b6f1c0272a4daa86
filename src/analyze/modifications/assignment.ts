import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { A_Indices, Node } from '../../syntax/nodes.js';
import { placeholderOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { baseOf } from '../../types/type.js';
import type { AnalysisContext } from '../analysis.js';
import { coerce, type CoercionContext } from '../coerce.js';
import { groupSteps, subscript } from '../expressions/indirection.js';
import { recordFieldsOf } from '../properties.js';
import type { Scope } from '../scope.js';
import type { ResolvedType } from '../type-name.js';

/** The part of a column or variable that finally receives a value. */
export interface Slot extends ResolvedType {
  readonly name: string;
  readonly part: 'whole' | 'field' | 'element';
}

function mismatchMessage(cx: AnalysisContext, slot: Slot, value: Expression): string {
  const wanted = cx.typeName(slot.type);
  const given = cx.typeName(value.type);
  if (slot.part === 'element')
    return `subscripted assignment to "${slot.name}" requires type ${wanted} but expression is of type ${given}`;
  return `${slot.part === 'field' ? 'subfield' : 'column'} "${slot.name}" is of type ${wanted} but expression is of type ${given}`;
}

export function fitSlot(
  cx: AnalysisContext,
  slot: Slot,
  value: Expression,
  context: CoercionContext,
  location: number | undefined,
): Expression {
  const converted = coerce(cx, value, slot.type, slot.typmod, context);
  if (converted) return converted;
  throw sqlError('datatype_mismatch', mismatchMessage(cx, slot, value), {
    hint: 'You will need to rewrite or cast the expression.',
    location,
  });
}

/**
 * The new value of `target` once the part that `indirection` names is replaced. `valueFor` supplies
 * the replacement, given the part's type.
 */
export function assignPart(
  scope: Scope,
  target: Expression,
  name: string,
  indirection: readonly Node[],
  location: number | undefined,
  valueFor: (slot: Slot) => Expression,
): Expression {
  const { cx } = scope;
  const descend = (
    current: Expression,
    slot: Omit<Slot, keyof ResolvedType>,
    [step, ...rest]: readonly (string | A_Indices[])[],
  ): Expression => {
    if (step === undefined)
      return valueFor({
        name: slot.name,
        part: slot.part,
        type: current.type,
        typmod: current.typmod,
      });
    let updated: Expression;
    if (typeof step === 'string') {
      const index = fieldIndex(cx, current, slot.name, step, location);
      const field = recordFieldsOf(cx.catalog, current)![index];
      const value = descend(
        placeholderOf(field.type, field.typmod),
        { name: step, part: 'field' },
        rest,
      );
      updated = {
        kind: 'fieldStore',
        record: current,
        index,
        value,
        type: baseOf(cx.type(current.type)).oid,
        typmod: current.typmod,
      };
    } else {
      const part = subscript(scope, current, step, location);
      const value = descend(
        placeholderOf(part.type, part.typmod),
        { name: slot.name, part: 'element' },
        rest,
      );
      updated = { ...part, value, type: part.container.type };
    }
    return coerce(cx, updated, current.type, current.typmod, 'assignment')!;
  };
  return descend(target, { name, part: 'whole' }, groupSteps(indirection, location));
}

function fieldIndex(
  cx: AnalysisContext,
  record: Expression,
  owner: string,
  name: string,
  location: number | undefined,
): number {
  const fields = recordFieldsOf(cx.catalog, record);
  const index = fields?.findIndex((field) => field.name === name && !field.dropped) ?? -1;
  if (index >= 0) return index;
  const refusal = (condition: 'undefined_column' | 'datatype_mismatch', reason: string): SqlError =>
    sqlError(condition, `cannot assign to field "${name}" of column "${owner}" because ${reason}`, {
      location,
    });
  const type = cx.typeName(record.type);
  throw fields
    ? refusal('undefined_column', `there is no such column in data type ${type}`)
    : refusal('datatype_mismatch', `its type ${type} is not a composite type`);
}

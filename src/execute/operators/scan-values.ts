import type { Index } from '../../catalog/relations.js';
import type { Code } from '../../codegen/code.js';
import type { Expression } from '../../tree/expression.js';
import type { Oid } from '../../types/value.js';
import type { Emitter } from '../emitter.js';
import { emit } from '../expressions/emit.js';
import type { FinderScope } from '../indexes/finders.js';
import { formsOf } from '../indexes/forms.js';

/** The row of values that a scan computes before it starts, for its finders and its pruning. */
export class ScanValues {
  private readonly items: Code[] = [];
  private readonly slots = new Map<Expression, number>();

  constructor(private readonly e: Emitter) {}

  readonly slotOf = (expression: Expression): number => {
    const slot = this.slots.get(expression) ?? this.add(emit(this.e, expression).code);
    this.slots.set(expression, slot);
    return slot;
  };

  scopeFor(indexOf: (oid: Oid) => Index): FinderScope {
    const { e, slotOf } = this;
    return {
      cx: e.cx,
      slotOf,
      cursorSlot: () => this.add(e.currentRow),
      formsOf: (oid) => formsOf(e.cx, indexOf(oid)),
    };
  }

  /** Call it once everything has been compiled. */
  code(): Code {
    return this.e.array(this.items);
  }

  private add(item: Code): number {
    this.items.push(item);
    return this.items.length - 1;
  }
}

import type { Constant } from '../../tree/expression.js';
import { OpenConstant, type LiteralSheet } from '../../tree/open-literals.js';
import type { Row, Value } from '../../types/value.js';

/** A row of constants. The values of open literals are read from the statement's parameters. */
export class LiteralRow {
  private readonly values: Value[] = [];
  private readonly open: { readonly position: number; readonly slot: number }[] = [];

  constructor(cells: readonly Constant[], literals: LiteralSheet | undefined) {
    cells.forEach((cell, position) => {
      const slot = cell instanceof OpenConstant ? cell.slotIn(literals) : undefined;
      this.values.push(slot === undefined ? cell.value : null);
      if (slot !== undefined) this.open.push({ position, slot });
    });
  }

  read(parameters: Row): Row {
    if (this.open.length === 0) return this.values;
    const row = this.values.slice();
    for (const { position, slot } of this.open) row[position] = parameters[slot];
    return row;
  }
}

import { join, js, name, type Code } from '../../codegen/code.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import type { Emitter } from '../emitter.js';
import { unpackFrom } from './tuples.js';

/**
 * How a stage stores each input tuple, with values that it will look at, as one row: an item. If all
 * of those are columns of the input's one source, that source's rows are the items and nothing is
 * allocated. Otherwise an item is an array of the values and then the tuple's rows.
 */
export class ItemLayout {
  private readonly usesOwnRows: boolean;
  private readonly stored: { expression: Expression; guard: number | undefined }[] = [];

  /** `needed` has every expression that `slotFor` will be given. */
  constructor(
    private readonly e: Emitter,
    private readonly sources: readonly SourceId[],
    needed: readonly Expression[],
  ) {
    this.usesOwnRows =
      sources.length === 1 &&
      needed.every(
        (each) => each.kind === 'column' && each.source === sources[0] && each.index >= 0,
      );
  }

  /** Where a value is in an item. It is computed only where the slot `guard`, if any, is true. */
  slotFor(expression: Expression, guard?: number): number {
    if (this.usesOwnRows && expression.kind === 'column') return expression.index;
    this.stored.push({ expression, guard });
    return this.stored.length - 1;
  }

  /** Declares `item`, for the current tuple. */
  make(item: Code, codeOf: (expression: Expression) => Code): Code {
    const { e, sources, stored } = this;
    if (this.usesOwnRows) return js`const ${item} = ${e.row(sources[0])};`;
    const values = stored.map(() => name('value'));
    const steps = stored.map(({ expression, guard }, i) => {
      const code = codeOf(expression);
      const guarded = guard === undefined ? code : js`${values[guard]} ? (${code}) : null`;
      return js`const ${values[i]} = ${guarded};`;
    });
    const cells = [...values, ...sources.map((source) => e.row(source))];
    return js`${steps} const ${item} = [${join(cells)}];`;
  }

  /** Declares the rows of the tuple that `item` was made from. */
  unpack(item: Code): Code {
    const { e, sources } = this;
    return this.usesOwnRows
      ? js`const ${e.row(sources[0])} = ${item};`
      : unpackFrom(e, sources, item, this.stored.length);
  }
}

/* The loops that read a heap's visible rows. */
import { constant, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import { PageScan } from '../../storage/page-scan.js';
import type { Emitter } from '../emitter.js';

/** A page of rows costs this much fuel. */
const PAGE_FUEL = 64;

/** A loop reads from the variable `heap`, and declares `position` and `row` for its `body`. */
export interface Loop {
  readonly heap: Code;
  readonly position: Code;
  readonly row: Code;
  readonly body: Code;
}

/** One loop, and not one inside another, since V8 would optimise the query once for each. */
export function heapLoop(e: Emitter, { heap, position, row, body }: Loop): Code {
  const pages = name('pages');
  const rows = name('rows');
  const slot = name('slot');
  const end = name('end');
  return js`for (let ${pages} = new ${constant(PageScan)}(${heap}, ${e.snapshot}), ${rows}, ${slot} = 0, ${end} = 0; ; ${slot}++) {
      if (${slot} === ${end}) {
        if (!${pages}.advance()) break;
        ${e.context}.fuel -= ${PAGE_FUEL}; ${e.tick()}
        ${rows} = ${pages}.rows; ${slot} = ${pages}.start; ${end} = ${pages}.end;
      }
      const ${row} = ${rows}[${slot}];
      if (${row} === null) continue;
      const ${position} = ${pages}.base + ${slot};
      ${body}
    }`;
}

export function listLoop(e: Emitter, { heap, position, row, body }: Loop, positions: Code): Code {
  return forEachIn(
    position,
    positions,
    js`const ${row} = ${heap}.visibleRow(${position}, ${e.snapshot});
    if (${row} !== null) { ${e.tick()} ${body} }`,
  );
}

/** `reader` is a variable that holds `Batches`. `eachBatch` runs before a batch is read. */
export function batchLoop(e: Emitter, loop: Loop, reader: Code, eachBatch?: Code): Code {
  const batch = name('batch');
  return js`for (let ${batch}; (${batch} = ${reader}.next()) !== undefined; ) { ${eachBatch} ${listLoop(e, loop, batch)} }`;
}

import { constant, js, name, type Code } from '../../codegen/code.js';
import { columnOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OpenConstant } from '../../tree/open-literals.js';
import { newSourceId, type SourceId, type ValuesSource } from '../../tree/query.js';
import { findExpression, rewrite } from '../../tree/walk.js';
import type { Row, Value } from '../../types/value.js';
import { Emitter } from '../emitter.js';
import { emitRow } from '../expressions/emit.js';

/**
 * Rows that differ only in their literals, as those of a long INSERT do, share one piece of code.
 */
export function produceValues(e: Emitter, { id, rows }: ValuesSource, body: Code): Code {
  const literalsId = newSourceId();
  const i = name('i');
  const row = e.row(id);
  const literals = e.row(literalsId);
  const caseNumbers = new Map<unknown, number>();
  const cases: Code[] = [];
  const entries = rows.map((cells) => {
    e.cx.tick();
    const isOwnCase = findExpression(
      cells,
      (node) => node.kind === 'subquery' || node instanceof OpenConstant,
    );
    if (!isOwnCase && cells.every((cell) => cell.kind === 'constant'))
      return { case: -1, literals: cells.map(({ value }) => value) };
    const { template, values } = isOwnCase
      ? { template: cells, values: [] }
      : withoutLiterals(cells, literalsId);
    const key = isOwnCase
      ? cells
      : JSON.stringify(template, (field, value) => (field === 'location' ? undefined : value));
    let number = caseNumbers.get(key);
    if (number === undefined) {
      number = cases.length;
      caseNumbers.set(key, number);
      cases.push(js`case ${number}: ${row} = ${emitRow(e, template)}; break;`);
    }
    return { case: number, literals: values };
  });
  return js`for (let ${i} = 0; ${i} < ${rows.length}; ${i}++) {
    const ${literals} = ${constant(entries)}[${i}].literals;
    let ${row} = ${literals}; ${cases.length > 0 && js`switch (${constant(entries)}[${i}].case) { ${cases} }`} ${body} }`;
}

/** Replaces each constant with a column of `source`, whose row is to be `values`. */
function withoutLiterals(
  cells: readonly Expression[],
  source: SourceId,
): { template: readonly Expression[]; values: Row } {
  const values: Value[] = [];
  const template = rewrite(cells, (node) => {
    if (node.kind !== 'constant') return undefined;
    values.push(node.value);
    return columnOf(source, values.length - 1, node);
  });
  return { template, values };
}

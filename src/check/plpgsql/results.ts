import { SqlError } from '../../errors/sql-error.js';
import type { Return, ReturnQuery, SourceRange } from '../../languages/plpgsql/ast.js';
import { Conformance } from '../../languages/plpgsql/runtime/results.js';
import { isRowType, shapeOfColumns } from '../../languages/shapes.js';
import type { ColumnType } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { expressionAs, rowsOf, rowsOfType } from './assignments.js';
import type { Inspection } from './inspection.js';
import { analyseQuery } from './queries.js';

/** The columns of one result row, or `undefined` if the caller decides them. */
function resultColumns({ cx, subject }: Inspection): readonly ColumnType[] | undefined {
  const { header, outputs } = subject.body;
  if (header.hasPolymorphicResult || outputs.some((variable) => subject.polymorphic.has(variable)))
    return undefined;
  if (outputs.length > 1)
    return outputs.map(({ name, type }) => ({ name, type, typmod: NO_TYPMOD }));
  const type = subject.rowType ?? header.returns;
  if (type === TYPE.record || type === TYPE.trigger) return undefined;
  return (
    rowsOfType(cx, type)?.columns ?? [
      { name: outputs[0]?.name ?? header.name, type, typmod: NO_TYPMOD },
    ]
  );
}

function conform(
  inspection: Inspection,
  at: SourceRange,
  given: readonly ColumnType[],
  message: string,
): void {
  const { cx } = inspection;
  const expected = resultColumns(inspection);
  try {
    if (expected)
      new Conformance(shapeOfColumns(cx, expected), message).expect(cx, shapeOfColumns(cx, given));
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const advice =
      given.length === 1 && isRowType(cx.type(given[0].type))
        ? 'The one column is a whole row. To spread it, write SELECT * FROM the function or table.'
        : 'Give exactly the declared columns, in order, casting any whose type differs.';
    inspection.report(
      'result-mismatch',
      inspection.placeOf(at),
      message,
      `${error.fields.detail} ${advice}`,
    );
  }
}

export function checkReturn(inspection: Inspection, { kind, value: sql, variable }: Return): void {
  const { cx, subject } = inspection;
  const { header } = subject.body;
  if (!sql) return;
  if (header.hasPolymorphicResult) {
    inspection.expression(sql);
    return;
  }
  const isTrigger = header.kind === 'trigger';
  if (!isTrigger && !isRowType(cx.type(header.returns))) {
    expressionAs(inspection, sql, header.returns);
    return;
  }
  const { value } = inspection.expression(sql, true) ?? {};
  if (!value || (value.kind === 'constant' && value.value === null)) return;
  if (!isRowType(cx.type(value.type))) {
    // A scalar variable that is never given a value is a null like any other.
    if (variable && inspection.factOf(variable).text?.length === 0) return;
    const hint = isTrigger
      ? 'A trigger function returns NEW, OLD or NULL.'
      : 'Return a whole row, such as ROW(a, b) or a record variable.';
    return inspection.report(
      'result-mismatch',
      inspection.placeOf(sql),
      'cannot return non-composite value from function returning composite type',
      hint,
    );
  }
  const rows = rowsOf(cx, value);
  if (!rows) return;
  let message = 'returned record type does not match expected record type';
  if (isTrigger)
    message = 'returned row structure does not match the structure of the triggering table';
  else if (kind === 'returnNext' && variable) message = 'wrong record type supplied in RETURN NEXT';
  conform(inspection, sql, rows.columns, message);
}

export function checkReturnQuery(inspection: Inspection, statement: ReturnQuery): void {
  const rows = analyseQuery(inspection, statement.query);
  if (rows)
    conform(
      inspection,
      statement,
      rows.columns,
      'structure of query does not match function result type',
    );
}

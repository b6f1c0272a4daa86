import type { AnalysisContext } from '../../analyze/analysis.js';
import { isCastable } from '../../analyze/cast-path.js';
import { coerce } from '../../analyze/coerce.js';
import { recordFieldsOf } from '../../analyze/properties.js';
import type {
  Assignment,
  SourceRange,
  Sql,
  Target,
  Variable,
} from '../../languages/plpgsql/ast.js';
import { syntaxOf } from '../../languages/plpgsql/embedded-sql.js';
import { isWholeRecord } from '../../languages/plpgsql/parse/sql-text.js';
import { noSuchField, notAssignedYet } from '../../languages/plpgsql/variable-resolver.js';
import { columnsOfShape, isPseudoType, isRowType, namedShape } from '../../languages/shapes.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import { findExpression } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { counted } from '../findings.js';
import { wholeFragment } from '../fragment.js';
import { blurred, UNKNOWN_TEXT, type Text } from '../sql/texts.js';
import { fieldAdvice, type AnalysedExpression, type Inspection } from './inspection.js';
import type { Rows } from './knowledge.js';

/**
 * Whether every conversion between two types fails. Without a cast PL/pgSQL prints the value and
 * reads it back, so the question is whether the target could read any text of the source.
 */
function neverConverts(cx: AnalysisContext, fromOid: Oid, toOid: Oid): boolean {
  const from = baseOf(cx.type(fromOid));
  const to = baseOf(cx.type(toOid));
  const isJson = (oid: Oid): boolean => oid === TYPE.json || oid === TYPE.jsonb;
  if (from.oid === TYPE.unknown || from.category === 'S' || to.category === 'S' || isJson(from.oid))
    return false;
  if (isRowType(from) || isRowType(to)) return isRowType(from) !== isRowType(to);
  if (
    isPseudoType(from) ||
    isPseudoType(to) ||
    isCastable(cx.catalog, from.oid, to.oid, 'assignment')
  )
    return false;
  if (from.element && to.element) return neverConverts(cx, from.element.oid, to.element.oid);
  if (from.category === 'N' && (isJson(to.oid) || 'BTV'.includes(to.category))) return false;
  return (
    from.category === 'D' ||
    (from.category !== to.category &&
      from.category !== 'Z' &&
      to.category !== 'Z' &&
      to.oid !== TYPE.bytea)
  );
}

function checkConversion(inspection: Inspection, at: SourceRange, from: Oid, to: Oid): void {
  const { cx } = inspection;
  if (!neverConverts(cx, from, to)) return;
  const message = `a value of type ${cx.typeName(from)} cannot be converted to ${cx.typeName(to)}`;
  inspection.report('type-mismatch', inspection.placeOf(at), message, conversionHint(cx, from, to));
}

function conversionHint(cx: Inspection['cx'], from: Oid, to: Oid): string {
  const target = cx.typeName(to);
  if (isCastable(cx.catalog, from, to, 'explicit')) return `Cast it with ::${target}.`;
  if (from === TYPE.interval)
    return 'Take a number from it with extract(epoch FROM ...), or declare an interval.';
  return `Compute a value of type ${target}, or change the declaration to ${cx.typeName(from)}.`;
}

/** Analyses an expression whose value must become a `type`. */
export function expressionAs(
  inspection: Inspection,
  sql: Sql,
  type: Oid,
): AnalysedExpression | undefined {
  const analysed = inspection.expression(sql, true);
  if (!analysed) return undefined;
  const { value } = analysed;
  if (value.type !== TYPE.unknown) checkConversion(inspection, sql, value.type, type);
  else if (type !== TYPE.record)
    inspection.attempt(inspection.fragmentOf(sql), () =>
      coerce(inspection.cx, value, type, NO_TYPMOD, 'plpgsql'),
    );
  return analysed;
}

export function declare(inspection: Inspection, variable: Variable): void {
  const { initial, type } = variable;
  if (!initial)
    return inspection.learn(variable, {
      text: [],
      rows: type === TYPE.record ? 'unassigned' : undefined,
    });
  const isKnown = !inspection.subject.polymorphic.has(variable);
  learnValue(
    inspection,
    variable,
    isKnown ? expressionAs(inspection, initial, type) : inspection.expression(initial),
  );
}

export function assign(inspection: Inspection, { target, sql }: Assignment): void {
  const { variable, field } = target;
  const isWhole = field === undefined && syntaxOf(sql).indirection.length === 0;
  if (field !== undefined && typeOfTarget(inspection, target) === undefined) return;
  const before = inspection.factOf(variable);
  // What a record holds now has no bearing on what it may be given.
  if (
    isWhole &&
    variable.type === TYPE.record &&
    !before.rows &&
    !syntaxOf(sql).read.includes(variable)
  )
    inspection.learn(variable, { rows: 'unassigned' });
  const analysed = inspection.expression(sql);
  const throughText =
    analysed &&
    findExpression(
      analysed.value,
      (node) => node.kind === 'cast' && node.method === 'text' && !node.explicit,
    );
  if (throughText?.kind === 'cast') {
    const valueOffset = sql.assigns!.value;
    const start = sql.start + valueOffset + sql.text.slice(valueOffset).search(/\S/);
    checkConversion(inspection, { start, end: sql.end }, throughText.arg.type, throughText.type);
  }
  if (isWhole) learnValue(inspection, variable, analysed);
  else if (field === undefined)
    inspection.learn(variable, {
      ...before,
      text: before.text && blurred(before.text, analysed?.text ?? []),
    });
  else learnField(inspection, target, analysed?.text ?? UNKNOWN_TEXT);
}

function learnValue(
  inspection: Inspection,
  variable: Variable,
  analysed: AnalysedExpression | undefined,
): void {
  const rows = analysed && variable.isRecord ? rowsOf(inspection.cx, analysed.value) : undefined;
  inspection.learn(variable, { text: analysed?.text ?? UNKNOWN_TEXT, rows });
}

function learnField(inspection: Inspection, { variable, field }: Target, text: Text): void {
  const fact = inspection.factOf(variable);
  const rows = typeof fact.rows === 'object' ? fact.rows : rowsOfType(inspection.cx, variable.type);
  if (!rows) return;
  const texts = [...rows.texts];
  texts[rows.columns.findIndex(({ name }) => name === field)] = text;
  inspection.learn(variable, { ...fact, rows: { ...rows, texts } });
}

export function rowsOfType(cx: AnalysisContext, type: Oid): Rows | undefined {
  const shape = namedShape(cx, type);
  return (
    shape && {
      type,
      columns: columnsOfShape({ ...shape, fields: shape.fields.filter(({ dropped }) => !dropped) }),
      texts: [],
    }
  );
}

/** The fields of a value that is a row. */
export function rowsOf(cx: AnalysisContext, value: Expression): Rows | undefined {
  if (value.type !== TYPE.record) return rowsOfType(cx, value.type);
  const columns = recordFieldsOf(cx.catalog, value);
  return columns && { columns, texts: [] };
}

/**
 * `undefined` if only a call could tell the type, or if the field is missing, which is reported.
 */
function typeOfTarget(inspection: Inspection, target: Target): Oid | undefined {
  const { cx, subject } = inspection;
  const { variable, field, start, end } = target;
  return inspection.attempt({ ...wholeFragment(subject.excerpt), start, end }, () => {
    const { type, fields } = inspection.typeOf(variable);
    if (field === undefined) return type;
    const columns = fields ?? rowsOfType(cx, type)?.columns;
    if (!columns) throw notAssignedYet(variable);
    const column = columns.find(({ name }) => name === field);
    if (column) return column.type;
    const error = noSuchField(variable, field);
    error.fields.hint = fieldAdvice(cx, field, type, fields);
    throw error;
  });
}

/** Assigns a row to the targets of an INTO or a loop. `rows` is `undefined` if it is unknown. */
export function receive(
  inspection: Inspection,
  targets: readonly Target[],
  rows: Rows | undefined,
): void {
  const [first] = targets;
  const range = { start: first.start, end: targets[targets.length - 1].end };
  if (isWholeRecord(first)) {
    const { variable } = first;
    const own = rowsOfType(inspection.cx, variable.type);
    if (own && rows) checkColumns(inspection, range, own.columns, rows.columns);
    const held = own ? { ...own, texts: rows?.texts ?? [] } : rows;
    return inspection.learn(variable, { text: UNKNOWN_TEXT, rows: held });
  }
  const places = targets.map((target) => ({
    name: target.field ?? target.variable.name,
    type: typeOfTarget(inspection, target),
  }));
  if (rows) checkColumns(inspection, range, places, rows.columns);
  targets.forEach((target, i) => {
    const text = rows?.texts[i] ?? UNKNOWN_TEXT;
    if (target.field === undefined) inspection.learn(target.variable, { text });
    else learnField(inspection, target, text);
  });
}

function checkColumns(
  inspection: Inspection,
  at: SourceRange,
  places: readonly { readonly name: string; readonly type?: Oid }[],
  columns: readonly ColumnType[],
): void {
  if (places.length !== columns.length) {
    const left = places.slice(columns.length).map(({ name }) => name);
    const outcome =
      left.length > 0 ? `${left.join(', ')} will always be null` : 'the rest are thrown away';
    const message = `the query gives ${counted(columns.length, 'column')} for ${counted(places.length, 'target')}, so ${outcome}`;
    return inspection.report(
      'into-count',
      inspection.placeOf(at),
      message,
      'Select one column for each target.',
    );
  }
  for (const [i, { type }] of places.entries())
    if (type !== undefined) checkConversion(inspection, at, columns[i].type, type);
}

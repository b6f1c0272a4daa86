/** The parts of an expression that hold no other expression: names, parameters and constants. */
import { isVisible, schemaName } from '../catalog/namespace.js';
import { isOutput } from '../catalog/routines.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import {
  SYSTEM_COLUMN,
  type ColumnReference,
  type Constant,
  type Expression,
  type FunctionCall,
  type WholeRow,
} from '../tree/expression.js';
import { TYPE } from '../types/oids.js';
import { writeValue } from '../types/text-io.js';
import { baseOf } from '../types/type.js';
import { Printer, quoteString } from './printer.js';

export function fieldName(p: Printer, record: Expression, index: number): string {
  const fields =
    baseOf(p.cx.type(record.type)).fields ?? ('fields' in record ? record.fields : undefined);
  const outputs =
    record.kind === 'call'
      ? p.cx.catalog.get('routine', record.routine).parameters.filter(isOutput)
      : undefined;
  return (
    fields?.[index].name ??
    (outputs ? (outputs[index].name ?? `column${index + 1}`) : `f${index + 1}`)
  );
}

export function operatorName({ cx }: Printer, { operator }: FunctionCall): string {
  const object = cx.catalog.get('operator', operator!);
  return isVisible(cx, object)
    ? object.name
    : `OPERATOR(${quoteIdentifier(schemaName(cx, object.schema))}.${object.name})`;
}

export function columnName(p: Printer, { source, index }: ColumnReference): string {
  return index < 0
    ? Object.entries(SYSTEM_COLUMN).find(([, own]) => own === index)![0]
    : p.namesOf(source).columns[index];
}

export function printColumn(p: Printer, node: ColumnReference | WholeRow): void {
  const table = quoteIdentifier(p.namesOf(node.source).name);
  p.write(
    node.kind === 'wholeRow'
      ? `${table}.*`
      : `${p.qualifies ? `${table}.` : ''}${quoteIdentifier(columnName(p, node))}`,
  );
}

export function printParameter(p: Printer, index: number): void {
  const { parameterNames, routineName } = p.options;
  const name = parameterNames?.[index];
  p.write(
    name && routineName && p.namesInUse.length > 0 && `${quoteIdentifier(routineName)}.`,
    name ?? `$${index + 1}`,
  );
}

export function printConstant(
  p: Printer,
  { type, typmod, value }: Constant,
  withType: boolean,
): void {
  const text = writeValue(p.cx.type(type), value, p.cx);
  if (text !== null && type === TYPE.bool) return p.write(String(value));
  const isBare =
    text !== null &&
    ((type === TYPE.int4 && /^\d/.test(text)) || (type === TYPE.numeric && /^\d.*[.e]/.test(text)));
  if (isBare) return p.write(text);
  p.write(text === null ? 'NULL' : quoteString(text));
  if (withType && (type !== TYPE.unknown || text === null))
    p.write(`::${p.cx.typeName(type, typmod)}`);
}

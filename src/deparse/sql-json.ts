import type { Routine } from '../catalog/routines.js';
import type { Constant, Expression, FunctionCall } from '../tree/expression.js';
import { TYPE } from '../types/oids.js';
import type { Value } from '../types/value.js';
import { printExpression, printOperand } from './expressions.js';
import { printConstant } from './leaves.js';
import type { Printer } from './printer.js';

function constantAt({ args }: FunctionCall, position: number): Value {
  return (args[position] as Constant).value;
}

function printConstructor(p: Printer, node: FunctionCall, isObject: boolean): void {
  const skipsNulls = constantAt(node, 0);
  const hasUniqueKeys = constantAt(node, 1);
  const items = node.args.slice(2);
  p.write(isObject ? 'JSON_OBJECT(' : 'JSON_ARRAY(');
  items.forEach((item, i) =>
    p.write(i > 0 && (isObject && i % 2 === 1 ? ' : ' : ', '), () =>
      printValue(p, item, isObject && i % 2 === 0),
    ),
  );
  if (items.length > 0 && skipsNulls === isObject)
    p.write(isObject ? ' ABSENT ON NULL' : ' NULL ON NULL');
  p.write(!!hasUniqueKeys && ' WITH UNIQUE KEYS', ` RETURNING ${p.cx.typeName(node.type)})`);
}

function printValue(p: Printer, item: Expression, isKey: boolean): void {
  if (isKey && item.kind === 'constant' && item.type === TYPE.text) printConstant(p, item, false);
  else printExpression(p, item);
}

function printPredicate(p: Printer, node: FunctionCall): void {
  const itemType = constantAt(node, 1) as string;
  p.write(
    () => printOperand(p, node.args[0], node, true),
    ' IS JSON',
    itemType !== 'any' && ` ${itemType.toUpperCase()}`,
    !!constantAt(node, 2) && ' WITH UNIQUE KEYS',
  );
}

export function isJsonPredicate(p: Printer, node: Expression): boolean {
  return node.kind === 'call' && /^sql_is_jsonb?$/.test(builtinName(p, node));
}

function builtinName({ cx }: Printer, { routine }: FunctionCall): string {
  return (cx.catalog.builtins.byOid(routine) as Routine | undefined)?.name ?? '';
}

/** Whether analysis made this call of SQL/JSON syntax. PostgreSQL has no function of its name. */
export function isSqlJson(p: Printer, node: FunctionCall): boolean {
  return /^sql_(is_jsonb?|json_unique|jsonb?_(object|array))$/.test(builtinName(p, node));
}

/** Prints a call for which `isSqlJson` holds in the syntax that it came from. */
export function printSqlJson(p: Printer, node: FunctionCall): void {
  const name = builtinName(p, node);
  if (isJsonPredicate(p, node)) p.parenthesized(!p.options.pretty, () => printPredicate(p, node));
  else if (name === 'sql_json_unique')
    p.write('JSON(', () => printExpression(p, node.args[0]), ' WITH UNIQUE KEYS)');
  else printConstructor(p, node, name.endsWith('object'));
}

import { typeNameText } from '../analyze/type-name.js';
import { sqlError, type SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import {
  locationOf,
  nodeAs,
  nodesAs,
  stringOf,
  stringsOf,
  type DefElem,
  type Node,
} from '../syntax/nodes.js';
import { TYPE } from '../types/oids.js';
import type { Int8 } from '../types/value.js';

/** A statement's options by name. None may be given twice. */
export function optionsByName(nodes: readonly Node[] | undefined): Map<string, DefElem> {
  const options = new Map<string, DefElem>();
  for (const option of nodesAs(nodes, 'DefElem')) {
    if (options.has(option.defname)) throw conflictingOption(option);
    options.set(option.defname, option);
  }
  return options;
}

export function conflictingOption(option: DefElem): SqlError {
  return sqlError('syntax_error', 'conflicting or redundant options', {
    location: locationOf(option),
  });
}

export function optionText({ defname, arg }: DefElem): string {
  if (!arg) throw sqlError('syntax_error', `${defname} requires a parameter`);
  if ('Integer' in arg) return String(arg.Integer.ival ?? 0);
  if ('Float' in arg) return arg.Float.fval;
  if ('Boolean' in arg) return String(arg.Boolean.boolval ?? false);
  if ('TypeName' in arg) return typeNameText(arg.TypeName);
  if ('List' in arg) return stringsOf(arg.List.items).join('.');
  return 'A_Star' in arg ? '*' : stringOf(arg);
}

/** The parts of a qualified name, which the grammar may have read as a type's. */
export function optionNames(option: DefElem): string[] {
  const parts = nodeAs(option.arg, 'TypeName')?.names ?? nodeAs(option.arg, 'List')?.items;
  return parts ? stringsOf(parts) : [optionText(option)];
}

/** `undefined` if the value is not a Boolean. An option with no value is on. */
export function optionTruth(option: DefElem): boolean | undefined {
  if (!option.arg) return true;
  const spellings = 'Integer' in option.arg ? ['0', '1'] : ['false', 'true', 'off', 'on'];
  const at = spellings.indexOf(optionText(option).toLowerCase());
  return at < 0 ? undefined : at % 2 === 1;
}

export function optionFlag(option: DefElem | undefined, otherwise = false): boolean {
  if (!option) return otherwise;
  const value = optionTruth(option);
  if (value === undefined)
    throw sqlError('syntax_error', `${option.defname} requires a Boolean value`);
  return value;
}

export function optionInt8(cx: ExecutionContext, option: DefElem): Int8 {
  const { arg, defname } = option;
  if (!arg || !('Integer' in arg || 'Float' in arg))
    throw sqlError('syntax_error', `${defname} requires a numeric value`);
  return cx.type(TYPE.int8).parse(optionText(option), cx) as Int8;
}

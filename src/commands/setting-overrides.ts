import { analyzeExpression } from '../analyze/standalone.js';
import type { SettingOverride } from '../catalog/objects.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { evaluate } from '../execute/evaluate.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { nodeAs, type Node, type VariableSetStmt } from '../syntax/nodes.js';
import { writeValue } from '../types/text-io.js';

/** The settings that take a list of names, each of which is quoted if need be. */
const NAME_LISTS = [
  'search_path',
  'temp_tablespaces',
  'session_preload_libraries',
  'local_preload_libraries',
];

/** The other settings that take several values. */
const WORD_LISTS = [
  'datestyle',
  'plpgsql.extra_warnings',
  'plpgsql.extra_errors',
  'createrole_self_grant',
];

/** The text that SET gives a setting, or `undefined` for DEFAULT and RESET. */
export function settingText(
  cx: ExecutionContext,
  { kind, name = '', args = [] }: VariableSetStmt,
): string | undefined {
  const key = name.toLowerCase();
  if (kind === 'VAR_SET_CURRENT') return cx.settings.find(key) ?? unrecognized(name);
  if (kind !== 'VAR_SET_VALUE') return undefined;
  const areNames = NAME_LISTS.includes(key);
  if (args.length > 1 && !areNames && !WORD_LISTS.includes(key)) {
    throw sqlError('invalid_parameter_value', `SET ${name} takes only one argument`);
  }
  return args.map((arg) => argumentText(cx, arg, areNames)).join(', ');
}

function argumentText(cx: ExecutionContext, arg: Node, isName: boolean): string {
  const literal = nodeAs(arg, 'A_Const');
  if (!literal) {
    const interval = analyzeExpression(cx, arg, { clause: 'DEFAULT' });
    return `INTERVAL '${writeValue(cx.type(interval.type), evaluate(cx, interval), cx)}'`;
  }
  if (!literal.sval) return literal.fval?.fval ?? String(literal.ival?.ival ?? 0);
  const { sval = '' } = literal.sval;
  return isName ? quoteIdentifier(sval) : sval;
}

function unrecognized(name: string): never {
  throw sqlError('undefined_object', `unrecognized configuration parameter "${name}"`);
}

/**
 * The SET clauses of a routine, role or database after one more SET or RESET, or `undefined` if
 * none is left.
 */
export function changedSettings(
  cx: ExecutionContext,
  settings: readonly SettingOverride[] | undefined,
  node: VariableSetStmt,
): readonly SettingOverride[] | undefined {
  if (node.kind === 'VAR_RESET_ALL') return undefined;
  const list = settings ?? [];
  const value = settingText(cx, node);
  const position = list.findIndex(({ name }) => name.toLowerCase() === node.name!.toLowerCase());
  if (value !== undefined) {
    const override = { name: cx.settings.validate(node.name!, value), value };
    return position < 0 ? [...list, override] : list.with(position, override);
  }
  const rest = list.filter((_, i) => i !== position);
  return rest.length > 0 ? rest : undefined;
}

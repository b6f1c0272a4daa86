import { isSuperuser } from '../../catalog/privileges.js';
import type { Routine, Volatility } from '../../catalog/routines.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { locationOf, nodeAs, nodesAs, type DefElem, type Node } from '../../syntax/nodes.js';
import { conflictingOption, optionFlag, optionText } from '../option-values.js';
import { changedSettings } from '../setting-overrides.js';
import { invalidDefinition } from './parameters.js';

const PROCEDURE_OPTIONS = ['as', 'language', 'transform', 'security', 'set'];

export interface RoutineOptions {
  readonly byName: ReadonlyMap<string, DefElem>;
  /** SET and RESET, of which there may be several. */
  readonly settings: readonly DefElem[];
}

export function readOptions(
  nodes: readonly Node[] | undefined,
  isProcedure: boolean,
): RoutineOptions {
  const byName = new Map<string, DefElem>();
  const settings: DefElem[] = [];
  for (const option of nodesAs(nodes, 'DefElem')) {
    const name = option.defname;
    if (isProcedure && !PROCEDURE_OPTIONS.includes(name))
      throw invalidDefinition('invalid attribute in procedure definition', locationOf(option));
    if (byName.has(name)) throw conflictingOption(option);
    if (name === 'set') settings.push(option);
    else byName.set(name, option);
  }
  return { byName, settings };
}

export function parallelSafety(option: DefElem): Routine['parallel'] {
  const level = optionText(option);
  if (level === 'safe' || level === 'restricted' || level === 'unsafe') return level;
  throw sqlError('syntax_error', 'parameter "parallel" must be SAFE, RESTRICTED, or UNSAFE');
}

function positive(option: DefElem): number {
  const value = Number(optionText(option));
  if (value <= 0)
    throw sqlError('invalid_parameter_value', `${option.defname.toUpperCase()} must be positive`);
  return Math.fround(value);
}

/** Applies the clauses that CREATE and ALTER share. */
export function withAttributes(
  cx: ExecutionContext,
  routine: Routine,
  { byName, settings }: RoutineOptions,
): Routine {
  const read = <T>(name: string, value: (option: DefElem) => T, otherwise: T): T => {
    const option = byName.get(name);
    return option ? value(option) : otherwise;
  };
  if (byName.has('support') || byName.has('transform'))
    throw unsupported(byName.has('support') ? 'SUPPORT' : 'TRANSFORM');
  if (optionFlag(byName.get('leakproof')) && !isSuperuser(cx.catalog, cx.currentRole)) {
    throw sqlError('insufficient_privilege', 'only superuser can define a leakproof function');
  }
  const changed: Routine = {
    ...routine,
    volatility: read(
      'volatility',
      (option) => optionText(option) as Volatility,
      routine.volatility,
    ),
    strict: read('strict', optionFlag, routine.strict),
    securityDefiner: read('security', optionFlag, routine.securityDefiner),
    leakproof: read('leakproof', optionFlag, routine.leakproof),
    settings: settings.reduce(
      (list, { arg }) => changedSettings(cx, list, nodeAs(arg, 'VariableSetStmt')!),
      routine.settings,
    ),
    cost: read('cost', positive, routine.cost),
    rows: read('rows', positive, routine.rows),
    parallel: read('parallel', parallelSafety, routine.parallel),
  };
  if (byName.has('rows') && !routine.returnsSet) {
    throw sqlError(
      'invalid_parameter_value',
      'ROWS is not applicable when function does not return a set',
    );
  }
  return changed;
}

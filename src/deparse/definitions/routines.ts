import { fullName } from '../../catalog/namespace.js';
import type { SettingOverride } from '../../catalog/objects.js';
import { isInput, type Routine, type RoutineParameter } from '../../catalog/routines.js';
import { quoteIdentifier, splitIdentifiers } from '../../syntax/identifiers.js';
import { outputOf } from '../../tree/query.js';
import { expressionText, statementText } from '../index.js';
import { quoteString, type DeparseContext } from '../printer.js';

/** Settings whose values are lists of names, each of which is quoted by itself. */
const NAME_LISTS = [
  'search_path',
  'temp_tablespaces',
  'local_preload_libraries',
  'session_preload_libraries',
];

export function settingClause({ name, value }: SettingOverride): string {
  const items = NAME_LISTS.includes(name) ? splitIdentifiers(value, ',') : undefined;
  return `SET ${quoteIdentifier(name)} TO ${(items?.length ? items : [value]).map(quoteString).join(', ')}`;
}

function parameterText(
  cx: DeparseContext,
  routine: Routine,
  parameter: RoutineParameter,
  withDefault: boolean,
): string {
  const { mode, name, type } = parameter;
  const showsMode = mode !== 'table' && (mode !== 'in' || routine.variant === 'procedure');
  return [
    showsMode && mode.toUpperCase(),
    name && quoteIdentifier(name),
    cx.typeName(type),
    withDefault && parameter.default && `DEFAULT ${expressionText(cx, parameter.default)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** A routine's parameter list. Without defaults, this is what ALTER and DROP take. */
export function argumentsText(cx: DeparseContext, routine: Routine, withDefaults: boolean): string {
  const items = routine.parameters
    .filter(({ mode }) => mode !== 'table')
    .map((each) => parameterText(cx, routine, each, withDefaults));
  const direct = routine.directParameters;
  if (direct === undefined) return items.join(', ');
  const sorted = direct === items.length ? items.slice(-1) : items.slice(direct);
  return `${items.slice(0, direct).join(', ')} ORDER BY ${sorted.join(', ')}`.trimStart();
}

export function resultText(cx: DeparseContext, routine: Routine): string | undefined {
  if (routine.variant === 'procedure') return undefined;
  const columns = routine.parameters.filter(({ mode }) => mode === 'table');
  if (columns.length > 0)
    return `TABLE(${columns.map((each) => parameterText(cx, routine, each, false)).join(', ')})`;
  return `${routine.returnsSet ? 'SETOF ' : ''}${cx.typeName(routine.returns)}`;
}

export function standardBodyText(cx: DeparseContext, routine: Routine): string | undefined {
  if (!routine.standardBody) return undefined;
  const { form, statements, returns } = routine.standardBody;
  const parameterNames = routine.parameters
    .filter(isInput)
    .map(({ name }) => name && quoteIdentifier(name));
  const options = { parameterNames, routineName: routine.name };
  const texts = statements.map((statement, i) =>
    returns[i]
      ? `RETURN ${expressionText(cx, outputOf(statement)![0].expression, { ...options, flat: true }).trimStart()}`
      : statementText(cx, statement, { ...options, hidesNames: true }),
  );
  if (form === 'return') return texts[0];
  return `BEGIN ATOMIC\n${texts.map((text, i) => `${returns[i] ? ' ' : ''}${text};\n`).join('')}END`;
}

export function defaultCost({ language }: Routine): number {
  return language === 'internal' || language === 'c' ? 1 : 100;
}

export const DEFAULT_ROWS = 1000;

export function dollarQuoted(text: string, word: string): string {
  let tag = `$${word}`;
  while (text.includes(tag)) tag += 'x';
  return `${tag}$${text}${tag}$`;
}

/** The CREATE statement of a function or a procedure. */
export function routineDefinition(cx: DeparseContext, routine: Routine): string {
  const {
    volatility,
    parallel = 'unsafe',
    cost = defaultCost(routine),
    rows = DEFAULT_ROWS,
  } = routine;
  const noun = routine.variant === 'procedure' ? 'procedure' : 'function';
  const result = resultText(cx, routine);
  const traits = [
    routine.variant === 'window' && 'WINDOW',
    volatility !== 'volatile' && volatility.toUpperCase(),
    parallel !== 'unsafe' && `PARALLEL ${parallel.toUpperCase()}`,
    routine.strict && 'STRICT',
    routine.securityDefiner && 'SECURITY DEFINER',
    routine.leakproof && 'LEAKPROOF',
    cost !== defaultCost(routine) && `COST ${cost}`,
    rows > 0 && rows !== DEFAULT_ROWS && `ROWS ${rows}`,
  ]
    .filter(Boolean)
    .join(' ');
  const clauses = [
    result && `RETURNS ${result}`,
    `LANGUAGE ${quoteIdentifier(routine.language)}`,
    traits,
    ...(routine.settings ?? []).map(settingClause),
  ];
  return [
    `CREATE OR REPLACE ${noun.toUpperCase()} ${fullName(cx, routine)}(${argumentsText(cx, routine, true)})`,
    ...clauses.filter(Boolean).map((clause) => ` ${clause}`),
    standardBodyText(cx, routine) ?? `AS ${dollarQuoted(routine.source, noun)}`,
    '',
  ].join('\n');
}

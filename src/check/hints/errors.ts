import type { AnalysisContext } from '../../analyze/analysis.js';
import { editDistance } from '../../analyze/expressions/name-errors.js';
import { displayName } from '../../catalog/namespace.js';
import { routineSignature } from '../../catalog/type-names.js';
import type { SqlError } from '../../errors/sql-error.js';
import { tokensOf } from '../../scripts/tokens.js';
import { quoteLiteral } from '../../syntax/identifiers.js';
import type { Token } from '../../syntax/scanner.js';
import type { Fragment } from '../fragment.js';
import type { Rule } from '../rules.js';
import { FOREIGN_NAMES } from './foreign-names.js';
import { REMEDIES } from './remedies.js';

export interface Explanation {
  readonly rule: Rule;
  readonly hint: string;
  /** Whether the hint adds nothing to what PostgreSQL says. */
  readonly isGeneral?: boolean;
}

/**
 * An error with what surrounds it. `tokens` are those of the fragment, and `at` is the one that it
 * points to.
 */
interface Scene {
  readonly cx: AnalysisContext;
  readonly error: SqlError;
  readonly fragment: Fragment;
  readonly tokens: readonly Token[];
  readonly at: number;
  /** The first name that the message quotes. */
  readonly name: string;
}

const MOST_OVERLOADS_SHOWN = 3;

export const USE_FORMAT =
  'Build the statement with format(), %I for a name and %L for a value, and run it with EXECUTE.';

export function isUnsupported(error: SqlError): boolean {
  return error.is('feature_not_supported') && error.message.includes('by pgplume');
}

/**
 * Names the rule that an error breaks and says what to write instead. `offset` is in the text
 * around the fragment.
 */
export function explainError(
  cx: AnalysisContext,
  error: SqlError,
  fragment: Fragment,
): Explanation & { readonly offset?: number } {
  const { location, detail } = error.fields;
  const tokens = tokensOf(fragment.within.text.slice(0, fragment.end), fragment.start);
  const [, name = '', field] = /"(.*?)"(?: has no field "(.*)")?/s.exec(error.message) ?? [];
  const offset =
    location === undefined
      ? offsetOfName(error, tokens, field ?? name)
      : fragment.offsetOf(location);
  const at = offset === undefined ? -1 : tokens.findIndex(({ end }) => end > offset);
  const scene = { cx, error, fragment, tokens, at, name };
  const [, rule, hint] = REMEDIES.find(([pattern]) => pattern.test(error.message)) ?? [];
  if (rule && hint)
    return {
      rule,
      hint: rule === 'result-mismatch' && detail ? `${detail} ${hint}` : hint,
      offset,
    };
  return { ...(atSign(scene) ?? byCondition(scene)), offset };
}

/** Errors about records come with no location. */
function offsetOfName(
  { message }: SqlError,
  tokens: readonly Token[],
  name: string,
): number | undefined {
  if (!message.startsWith('record "')) return undefined;
  const isField = message.includes(' has no field ');
  const at = tokens.findIndex(
    ({ value }, i) => value === name && tokens[isField ? i - 1 : i + 1]?.value === '.',
  );
  return tokens[isField ? at - 2 : at]?.start;
}

function byCondition(scene: Scene): Explanation {
  const { error, name } = scene;
  if (error.is('undefined_table') || error.is('invalid_schema_name')) return unknownTable(scene);
  if (error.is('undefined_column')) return unknownColumn(scene);
  if (error.is('undefined_function')) return unknownFunction(scene);
  if (error.is('syntax_error')) return syntaxError(scene);
  if (error.is('undefined_object') && error.message.startsWith('type '))
    return (
      replacement('unknown-type', name) ??
      general(scene, 'unknown-type', 'Create the type first, or correct its name.')
    );
  if (error.is('ambiguous_column')) {
    const hint = error.fields.detail?.includes('variable')
      ? `"${name}" is both a variable and a column. Rename the variable, or qualify the column with its table and the variable with its routine's name or block's label.`
      : 'Qualify the column with its table.';
    return { rule: 'ambiguous-name', hint };
  }
  if (error.is('ambiguous_function'))
    return general(scene, 'ambiguous-name', 'Cast the arguments.');
  if (/^\$\d+/.test(name) && error.code.startsWith('22'))
    return {
      rule: 'type-mismatch',
      hint: 'In quotes a parameter is plain text. Remove the quotes.',
    };
  if (
    error.is('datatype_mismatch') ||
    error.is('cannot_coerce') ||
    /^invalid input (syntax|value)/.test(error.message)
  )
    return general(scene, 'type-mismatch', 'Give a value of the type that is needed.');
  return general(
    scene,
    'sql-error',
    'PostgreSQL refuses this statement, so correct it or remove it.',
  );
}

function general({ error: { fields } }: Scene, rule: Rule, fallback: string): Explanation {
  return {
    rule,
    hint: [fields.detail, fields.hint].filter(Boolean).join(' ') || fallback,
    isGeneral: true,
  };
}

function replacement(rule: Rule, name: string): Explanation | undefined {
  const own = FOREIGN_NAMES.get(name);
  return own === undefined ? undefined : { rule, hint: `In PostgreSQL, write ${own}.` };
}

function atSign({ tokens, at, error }: Scene): Explanation | undefined {
  const isMark = (i: number): boolean =>
    tokens[i]?.kind === 'symbol' &&
    tokens[i].value.endsWith('@') &&
    tokens[i + 1]?.kind === 'word' &&
    tokens[i].end === tokens[i + 1].start &&
    !['<@', '@@'].includes(tokens[i].value);
  if (!error.code.startsWith('42') || !(isMark(at) || isMark(at - 1))) return undefined;
  return {
    rule: 'at-sign-variable',
    hint: 'Names of variables do not start with @. Drop it here and wherever the variable is used.',
  };
}

function syntaxError(scene: Scene): Explanation {
  const { tokens, at, fragment, error } = scene;
  const [before, token] = [tokens[at - 1], tokens.at(at)];
  if (!error.message.startsWith('syntax error') || at < 0)
    return general(scene, 'syntax-error', 'Look for something missing or left over at this point.');
  if (
    token?.kind === 'parameter' ||
    (token?.kind === 'word' && !fragment.isDynamic && fragment.isVariable(token.value))
  )
    return {
      rule: 'syntax-error',
      hint: `A variable or parameter can stand only for a value in a query. ${USE_FORMAT}`,
    };
  if (before?.value === ',')
    return {
      rule: 'syntax-error',
      hint: 'Remove the comma before this, or supply what should follow it.',
    };
  const hint = fragment.isDynamic
    ? `The text that EXECUTE gets is: ${fragment.within.text.trim().replace(/\s+/g, ' ')}`
    : 'Look for something missing or misspelled just before this.';
  return { rule: 'syntax-error', hint, isGeneral: true };
}

function unknownTable(scene: Scene): Explanation {
  const { cx, error, fragment, name } = scene;
  if (fragment.isVariable(name.split('.')[0]) && !error.message.includes('FROM-clause'))
    return {
      rule: 'variable-as-name',
      hint: `A variable cannot stand for the name of a table. ${USE_FORMAT}`,
    };
  if (fragment.isDynamic && fragment.isVariable(name)) return invisibleVariable(name);
  const relations = error.message.startsWith('relation')
    ? cx.catalog.allOwn('relation').filter(({ variant }) => variant !== 'index')
    : [];
  const near = nearest(name.slice(name.lastIndexOf('.') + 1), relations);
  if (near) return { rule: 'unknown-table', hint: `Perhaps you meant ${displayName(cx, near)}.` };
  return general(
    scene,
    'unknown-table',
    error.message.includes('FROM-clause')
      ? 'Add the table to FROM, or correct the name.'
      : 'Create it first, or correct its name.',
  );
}

function invisibleVariable(name: string): Explanation {
  return {
    rule: 'variable-in-execute',
    hint: `The text of an EXECUTE cannot see variables. Write $1 there, and pass ${name} with USING.`,
  };
}

function unknownColumn(scene: Scene): Explanation {
  const { cx, error, fragment, tokens, at, name } = scene;
  if (error.message.startsWith('record "'))
    return general(
      scene,
      'unknown-field',
      'Correct the name, or add the column to the query that fills the record.',
    );
  const [, table] = / of relation "(.*)" does not exist$/s.exec(error.message) ?? [];
  if (fragment.isVariable(name)) {
    if (fragment.isDynamic) return invisibleVariable(name);
    if (table)
      return {
        rule: 'variable-as-name',
        hint: `A variable cannot stand for the name of a column. ${USE_FORMAT}`,
      };
  }
  const columns = cx.catalog
    .named('relation', table ?? '')
    .flatMap((each) => ('columns' in each ? each.columns : []));
  const near = nearest(name, columns);
  if (near) return { rule: 'unknown-column', hint: `Perhaps you meant the column "${near.name}".` };
  if (
    tokens[at]?.kind === 'quoted' &&
    tokens[at + 1]?.value !== '.' &&
    !table &&
    !error.fields.hint
  )
    return {
      rule: 'double-quoted-string',
      hint: `Double quotes make a name. For text, write ${quoteLiteral(name)}.`,
    };
  return (
    replacement('unknown-column', name) ??
    general(
      scene,
      'unknown-column',
      'No column or variable in sight has this name. Correct it, or declare the variable.',
    )
  );
}

function unknownFunction(scene: Scene): Explanation {
  const { cx, error, tokens, at } = scene;
  const rule = 'unknown-function';
  if (error.message.startsWith('operator')) {
    const isInList = tokens[at]?.value === 'in' || tokens[at]?.value === 'not';
    if (!error.message.endsWith('[]') || !(isInList || tokens[at]?.value === '='))
      return general(scene, rule, 'Cast an operand.');
    const form = tokens[at].value === 'not' ? '<> ALL' : '= ANY';
    return {
      rule: 'type-mismatch',
      hint: `This compares a value with a whole array. To compare it with the elements, write ${form} (array).`,
    };
  }
  const [, name = ''] = /^\w+ (?:[^(]*\.)?([^(]+)\(/.exec(error.message) ?? [];
  const overloads = cx.catalog.named('routine', name).slice(0, MOST_OVERLOADS_SHOWN);
  if (overloads.length > 0)
    return {
      rule,
      hint: `Match the arguments to one that exists, such as ${overloads.map((each) => routineSignature(cx, each)).join(' or ')}.`,
    };
  const foreign = replacement(rule, name);
  const near = foreign ? undefined : nearest(name, cx.catalog.all('routine'));
  if (near) return { rule, hint: `Perhaps you meant ${displayName(cx, near)}.` };
  return foreign ?? { rule, hint: 'Create it first, or correct its name.', isGeneral: true };
}

/** The candidate whose name is closest to `name`, if it is close enough to be a typing error. */
export function nearest<Named extends { readonly name: string }>(
  name: string,
  candidates: readonly Named[],
): Named | undefined {
  let best: Named | undefined;
  let least = Math.min(3, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.name.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.name.toLowerCase());
    if (distance < least) {
      best = candidate;
      least = distance;
    }
  }
  return best;
}

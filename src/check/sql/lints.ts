import { startOf } from '../../analyze/properties.js';
import { formatString } from '../../builtins/text/format-string.js';
import { SqlError } from '../../errors/sql-error.js';
import { tokensOf } from '../../scripts/tokens.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import type { SortKey, Target } from '../../tree/query.js';
import { walk } from '../../tree/walk.js';
import { placeIn, type Fragment } from '../fragment.js';
import type { Reporter } from '../reporter.js';
import { specifiersOf } from './format-specifiers.js';
import { builtinName, withoutCasts, type TextFlow } from './text-flow.js';
import { spelled } from './texts.js';

/** Functions that are given strings such as '$1' on purpose. */
const TAKES_PLACEHOLDERS = /^(?:format|replace|regexp_\w+|strpos|position)$/;
const WIDTH_ARGUMENT = /%[\d$-]*\*/;

/** Looks through an analysed statement for what analysis lets pass. */
export function lintTree(
  reporter: Reporter,
  fragment: Fragment,
  tree: unknown,
  texts: TextFlow,
): void {
  walk(tree, (node) => {
    if (node.kind === 'select') {
      const keys = [...node.orderBy, ...node.windows.flatMap(({ orderBy }) => orderBy)];
      lintSortKeys(reporter, fragment, keys, node.targets);
    } else if (node.kind === 'aggregate' && !node.directArgs)
      lintSortKeys(reporter, fragment, node.orderBy, []);
    else if (node.kind === 'call') lintCall(reporter, fragment, node, texts);
  });
}

function lintSortKeys(
  reporter: Reporter,
  fragment: Fragment,
  keys: readonly SortKey[],
  targets: readonly Target[],
): void {
  for (const { expression } of keys) {
    const key = withoutCasts(expression);
    const isVariable = (key.kind === 'field' ? key.record : key).kind === 'parameter';
    if (!isVariable || targets.some((target) => startOf(target.expression) === key.location))
      continue;
    reporter.report(
      'constant-sort-key',
      placeIn(fragment, key.location),
      'this sorts by one constant value, and so does not sort at all',
      'To sort by the column that a variable names, put it into the query with format() and %I, or choose with CASE.',
    );
  }
}

function lintCall(
  reporter: Reporter,
  fragment: Fragment,
  call: FunctionCall,
  texts: TextFlow,
): void {
  const name = builtinName(reporter.cx, call);
  const [first, ...rest] = call.args;
  const lintQuoting = (arg: Expression, remedy: string): void => {
    const text = texts.of(arg);
    if (
      text.length === 0 ||
      !text.every((variant) => variant.length === 1 && variant[0].kind === 'name')
    )
      return;
    const message =
      'this name is quoted already, so quoting it again breaks any name that needs quotes or a schema';
    reporter.report('quoted-twice', placeIn(fragment, startOf(arg)), message, remedy);
  };
  if (name === 'quote_ident')
    lintQuoting(first, 'Leave quote_ident() out. A regclass needs only ::text.');
  if (name !== 'format' || call.variadic) return;
  const templates = texts.of(first).map(spelled);
  const used = new Set<number>();
  for (const template of templates) {
    if (template === undefined) continue;
    try {
      formatString(
        template,
        rest.map(() => '0'),
      );
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      error.fields.location = startOf(first);
      return reporter.reportError(fragment, error);
    }
    for (const { conversion, argument } of specifiersOf(template)) {
      used.add(argument);
      if (conversion === 'I') lintQuoting(rest[argument], 'Write %s in place of %I.');
    }
  }
  const unused = rest.find((_, i) => !used.has(i));
  if (
    unused &&
    templates.length > 0 &&
    templates.every((template) => template !== undefined && !WIDTH_ARGUMENT.test(template))
  ) {
    reporter.report(
      'unused-argument',
      placeIn(fragment, startOf(unused)),
      'the format string never uses this argument',
      'Add %s, %I or %L for it, or remove it.',
    );
  }
}

/** Finds parameters inside string constants. `isParameter` is given a word, or `$1`, `$2`... */
export function lintQuotedParameters(
  reporter: Reporter,
  fragment: Fragment,
  isParameter: (name: string) => boolean,
): void {
  const { within, start, end } = fragment;
  const tokens = tokensOf(within.text.slice(0, end), start);
  if (tokens.some(({ kind, value }) => kind === 'word' && TAKES_PLACEHOLDERS.test(value))) return;
  tokens.forEach((token, i) => {
    if (token.kind !== 'string') return;
    const isCompared = ['=', '<>', '!=', 'like', 'ilike'].includes(tokens[i - 1]?.value);
    const [name] =
      /\$\d+/.exec(token.value) ??
      (isCompared ? /(?<=^%?)\w+(?=%?$)/.exec(token.value) : null) ??
      [];
    if (name === undefined || !isParameter(name)) return;
    // Amid other text `$1` may be a price, and a word may match a parameter's name by chance.
    const isAlone = /^%?\$\d+(?:%?| (?:second|minute|hour|day|week|month|year)s?)$/.test(
      token.value,
    );
    if (!isAlone && !fragment.isUnread?.(name)) return;
    const hint =
      name === token.value
        ? 'Remove the quotes.'
        : `Take it out of the quotes, and join it to the text with ||.`;
    reporter.report(
      'quoted-parameter',
      within.placeOf(token.start, token.end),
      `in quotes, ${name} is plain text and not the parameter`,
      hint,
    );
  });
}

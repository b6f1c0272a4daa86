import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import { notInNonVolatile } from '../../execute/routines/read-only.js';
import type { Sql } from '../../languages/plpgsql/ast.js';
import { referenceNames } from '../../languages/plpgsql/embedded-sql.js';
import type { Excerpt } from '../../scripts/places.js';
import { tokensOf } from '../../scripts/tokens.js';
import { locationOf, nodeAs, someNode, type Node } from '../../syntax/nodes.js';
import { parseStatements, type ParsedStatement } from '../../syntax/parser.js';
import type { Oid } from '../../types/value.js';
import { counted, type Finding } from '../findings.js';
import { wholeFragment, type Fragment } from '../fragment.js';
import { lintQuotedParameters } from '../sql/lints.js';
import { TextFlow } from '../sql/text-flow.js';
import { spelled, UNKNOWN_TEXT, type Piece, type Variant } from '../sql/texts.js';
import { checkUtility, queryWithin, rehearse } from '../sql/utility.js';
import type { Inspection } from './inspection.js';
import type { Rows } from './knowledge.js';

/** What stands in the text for a name that only a call could tell. */
const SOME_NAME = 'some_name_';
const STAND_INS = {
  name: SOME_NAME,
  literal: "'0'",
  number: '0',
  unknown: SOME_NAME,
  foreign: SOME_NAME,
  pasted: SOME_NAME,
};

const QUOTES: Partial<Record<Piece['kind'], string>> = { name: '"', literal: "'" };

/** How people mark a name as a variable's or a trigger's row. */
const VARIABLE_LIKE = /^(?:[pvl]?_|in_|new$|old$)/;

/** One text that an EXECUTE may be given. */
interface Candidate {
  readonly fragment: Fragment;
  readonly variant: Variant;
  /** Whether its grammar is known, because only names, values and numbers are missing from it. */
  readonly isParsable: boolean;
}

/** Checks an EXECUTE, and gives its rows if they can be known. */
export function analyseDynamic(
  inspection: Inspection,
  sql: Sql,
  using: readonly Sql[],
): Rows | undefined {
  const analysed = inspection.expression(sql);
  const types = using.map((value) => inspection.expression(value)?.value.type);
  if (!analysed) return undefined;
  for (const piece of analysed.text.flat()) {
    if (piece.kind !== 'pasted') continue;
    inspection.report(
      'sql-injection',
      piece.place(),
      `${piece.name} reaches EXECUTE unquoted, which allows SQL injection`,
      'Pass a value with USING. Put a name in with format() and %I, or quote_ident().',
    );
  }
  for (const variant of analysed.text) reportNeedlessQuotes(inspection, variant);
  const candidates = analysed.text.map((variant) => candidateOf(inspection, sql, variant));
  const outcomes = candidates.map((candidate) => {
    const start = inspection.findings.length;
    const rows = checkCandidate(inspection, sql, candidate, types);
    return { ...candidate, rows, findings: inspection.findings.splice(start) };
  });
  const isNested = analysed.references.some(
    ({ variable }) => (inspection.factOf(variable).mergedAt ?? Infinity) < inspection.depth,
  );
  inspection.findings.push(...certainFindings(outcomes, isNested));
  const isSound = outcomes.every(({ isParsable, findings }) => isParsable && findings.length === 0);
  if (candidates.length > 0 && isSound) reportUnusedValue(inspection, candidates, using);
  const signatures = new Set(outcomes.map(({ rows }) => JSON.stringify(rows?.columns)));
  return signatures.size === 1 ? outcomes[0].rows : undefined;
}

function reportUnusedValue(
  inspection: Inspection,
  candidates: readonly Candidate[],
  using: readonly Sql[],
): void {
  const used = new Set(candidates.flatMap(parametersOf));
  const unused = using.find((_, i) => !used.has(i + 1));
  // `$0` is a `$` followed by the stand-in for a number, so it may be any parameter.
  if (!unused || used.has(0)) return;
  inspection.report(
    'unused-argument',
    inspection.placeOf(unused),
    `the statement never uses $${using.indexOf(unused) + 1}`,
    'Refer to it in the text, or remove it from USING.',
  );
}

/** Reports quotes around a value that is quoted already, as in `'%L'` or `"%I"`. */
function reportNeedlessQuotes(inspection: Inspection, variant: Variant): void {
  variant.forEach((piece, i) => {
    const quote = QUOTES[piece.kind];
    const before = variant[i - 1];
    const after = variant[i + 1];
    if (!quote || before?.kind !== 'written' || after?.kind !== 'written') return;
    const { text, placeOf } = before.excerpt;
    if (text.endsWith(quote) && after.excerpt.text.startsWith(quote))
      inspection.report(
        'quoted-twice',
        placeOf(text.length - 1, text.length),
        'what goes between these quotes brings its own',
        'Remove the quotes around it.',
      );
  });
}

/**
 * Conditions that depend on each other can make some of the variants impossible. So one is blamed
 * only if it has a piece that no sound variant has, or, if the EXECUTE itself is under a further
 * condition, only if none is sound.
 */
function certainFindings(
  outcomes: readonly { variant: Variant; findings: Finding[] }[],
  isNested: boolean,
): Finding[] {
  const originsOf = ({ variant }: { variant: Variant }): number[] =>
    variant.flatMap((piece) => (piece.kind === 'written' ? [piece.origin] : []));
  const sound = outcomes.filter(({ findings }) => findings.length === 0);
  if (isNested && sound.length > 0) return [];
  const innocent = new Set(sound.flatMap(originsOf));
  return (
    outcomes.find(
      (each) => each.findings.length > 0 && originsOf(each).some((origin) => !innocent.has(origin)),
    )?.findings ?? []
  );
}

function candidateOf(inspection: Inspection, sql: Sql, variant: Variant): Candidate {
  const textOf = (piece: Piece): string =>
    piece.kind === 'written' ? piece.excerpt.text : STAND_INS[piece.kind];
  const excerpt: Excerpt = {
    text: variant.map(textOf).join(''),
    placeOf(start, end) {
      let passed = 0;
      for (const piece of variant) {
        const { length } = textOf(piece);
        if (piece.kind === 'written' && start >= passed && start < passed + length)
          return piece.excerpt.placeOf(start - passed, Math.min(end - passed, length));
        passed += length;
      }
      return inspection.placeOf(sql);
    },
  };
  const { isVariable, isUnread } = inspection.fragmentOf(sql);
  const fragment = { ...wholeFragment(excerpt, isVariable), isUnread, isDynamic: true };
  return {
    fragment,
    variant,
    isParsable: variant.every(({ kind }) =>
      ['written', 'name', 'literal', 'number'].includes(kind),
    ),
  };
}

function parametersOf({ fragment }: Candidate): number[] {
  return tokensOf(fragment.within.text).flatMap(({ kind, value }) =>
    kind === 'parameter' ? [Number(value.slice(1))] : [],
  );
}

function checkCandidate(
  inspection: Inspection,
  sql: Sql,
  candidate: Candidate,
  types: readonly (Oid | undefined)[],
): Rows | undefined {
  const { fragment, variant, isParsable } = candidate;
  const { text } = fragment.within;
  const [verb] = tokensOf(text, 0, 1);
  const needed = /\b(?:function|procedure|prepare)\b/i.test(text)
    ? 0
    : Math.max(0, ...parametersOf(candidate));
  if (needed > types.length && (isParsable || variant[0].kind === 'written')) {
    inspection.report(
      'missing-using',
      inspection.placeOf(sql),
      `the statement uses $${needed}, but USING gives ${counted(types.length, 'value')}`,
      'The text of an EXECUTE has parameters of its own. Give a value for each with USING.',
    );
    return undefined;
  }
  lintQuotedParameters(
    inspection,
    fragment,
    (name) => name.startsWith('$') && Number(name.slice(1)) <= types.length,
  );
  if (
    inspection.isReadOnly &&
    /^(?:insert|update|delete|merge|truncate|create|alter|drop)$/.test(verb?.value ?? '')
  ) {
    inspection.reportError(fragment, notInNonVolatile(verb.value.toUpperCase()));
    return undefined;
  }
  if (!isParsable) return undefined;
  // A quoted name may turn out to be a keyword, and a number may complete any token.
  const isDoubtful = ({ message }: SqlError): boolean =>
    spelled(variant) === undefined && /some_name_|"'?0'?"|trailing junk/.test(message);
  const statements = inspection.attempt(fragment, () => parseStatements(text), isDoubtful) ?? [];
  const known = types.filter((type) => type !== undefined);
  if (known.length < types.length) return undefined;
  return statements
    .map((statement) => checkStatement(inspection, candidate, statement, known))
    .at(-1);
}

function checkStatement(
  inspection: Inspection,
  { fragment, variant }: Candidate,
  statement: ParsedStatement,
  parameterTypes: Oid[],
): Rows | undefined {
  const { cx, subject } = inspection;
  const isWhole = spelled(variant) !== undefined;
  const hasNames = variant.some(({ kind }) => kind === 'name');
  const query = isPlannable(statement.node) ? statement.node : queryWithin(statement.node);
  if (!query || !isPlannable(query)) {
    if (checkUtility(inspection, fragment, statement, !isWhole) && isWhole)
      rehearse(inspection, statement, {});
    return undefined;
  }
  /** A stand-in can cause errors of its own, so only those that it cannot cause are believed. */
  const isDoubtful = (error: SqlError): boolean => {
    if (isWhole) return false;
    if (error.message.includes(SOME_NAME)) return true;
    const isMissingColumn =
      error.is('undefined_column') && !(hasNames && /\bas\s+some_name_/i.test(statement.text));
    const isMissingTable =
      error.is('undefined_table') &&
      error.message.startsWith('relation') &&
      !/\d"/.test(error.message);
    return !isMissingColumn && !isMissingTable;
  };
  const options = { parameterTypes, transitionTables: subject.transitionTables };
  const tree = inspection.attempt(fragment, () => analyzeStatement(cx, query, options), isDoubtful);
  if (!tree) {
    if (hasNames) reportVariables(inspection, fragment, query);
    return undefined;
  }
  const rows = inspection.examine(fragment, tree, new TextFlow(cx, fragment, () => UNKNOWN_TEXT));
  if (isWhole)
    rehearse(inspection, statement, {
      parameterTypes,
      parameters: () => parameterTypes.map(() => null),
    });
  const hasOwnTypes = isWhole || hasStandInsOnlyAfterWhere(statement, variant);
  return query === statement.node && hasOwnTypes ? rows : undefined;
}

/** Anywhere else, or in a query with a second SELECT, a stand-in may give a column its type. */
function hasStandInsOnlyAfterWhere({ text }: ParsedStatement, variant: Variant): boolean {
  let firstStandIn = 0;
  for (const piece of variant) {
    if (piece.kind !== 'written') break;
    firstStandIn += piece.excerpt.text.length;
  }
  const where = text.search(/\bwhere\b/i);
  return where >= 0 && where < firstStandIn && text.match(/\bselect\b/gi)?.length === 1;
}

/**
 * With the table unknown, a name is taken for a variable only if it looks like one or is otherwise
 * unread, and no table has such a column.
 */
function reportVariables(inspection: Inspection, fragment: Fragment, query: Node): void {
  const isColumn = (name: string): boolean =>
    inspection.cx.catalog
      .allOwn('relation')
      .some((each) => 'columns' in each && each.columns.some((column) => column.name === name));
  someNode(query, (node) => {
    const reference = nodeAs(node, 'ColumnRef');
    const [name] = (reference && referenceNames(node)) ?? [];
    if (name === undefined || !fragment.isVariable(name) || isColumn(name)) return false;
    if (!VARIABLE_LIKE.test(name) && !fragment.isUnread?.(name)) return false;
    const isAlias = tokensOf(fragment.within.text).some(
      ({ value }, i, all) => value === name && ['as', ')'].includes(all[i - 1]?.value),
    );
    if (isAlias) return false;
    inspection.reportError(
      fragment,
      sqlError('undefined_column', `column "${name}" does not exist`, {
        location: locationOf(reference),
      }),
    );
    return true;
  });
}

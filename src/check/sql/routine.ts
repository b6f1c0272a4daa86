/**
 * Checks routines in LANGUAGE sql. The rest of this folder serves PL/pgSQL too: `lints.ts` has the
 * rules about typed trees, `utility.ts` those about utility statements, and `text-flow.ts` works
 * out which strings an expression may give.
 */
import { isPolymorphic } from '../../analyze/polymorphism.js';
import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import { inputTypes, isInput, type Routine } from '../../catalog/routines.js';
import { selectOf } from '../../commands/routines/bodies.js';
import type { ExecutionContext } from '../../execute/context.js';
import { notInNonVolatile, requireReadOnly } from '../../execute/routines/read-only.js';
import { analyzed, expectedResult, optionsFor } from '../../languages/sql/body.js';
import { fitResult } from '../../languages/sql/results.js';
import type { RoutineSource } from '../../scripts/source-map.js';
import { tokensOf } from '../../scripts/tokens.js';
import { commandName } from '../../syntax/command-names.js';
import { itemsOf, nodeAs } from '../../syntax/nodes.js';
import { parseStatements } from '../../syntax/parser.js';
import type { Statement } from '../../tree/query.js';
import type { Finding } from '../findings.js';
import { wholeFragment, type Fragment } from '../fragment.js';
import { Reporter } from '../reporter.js';
import type { UnseenObjects } from '../unseen-objects.js';
import { lintQuotedParameters, lintTree } from './lints.js';
import { TextFlow } from './text-flow.js';
import { checkUtility } from './utility.js';

export function checkSqlRoutine(
  cx: ExecutionContext,
  routine: Routine,
  source: RoutineSource,
  unseen: UnseenObjects,
): Finding[] {
  const reporter = new Reporter(cx, unseen);
  const names = routine.parameters.filter(isInput).map(({ name }) => name);
  const isVariable = (name: string): boolean => names.includes(name);
  const excerpt = source.body ?? source.definition;
  const spellings = names.map((name, i) => [name, `$${i + 1}`]);
  const isUnread = (name: string): boolean => {
    const own = spellings.find((each) => each.includes(name)) ?? [];
    return (
      !!source.body &&
      !tokensOf(excerpt.text).some(({ kind, value }) => kind !== 'string' && own.includes(value))
    );
  };
  const whole = { ...wholeFragment(excerpt, isVariable), isUnread };
  lintQuotedParameters(reporter, whole, (name) => spellings.flat().includes(name));
  if (routine.standardBody) checkStandardBody(reporter, routine, whole);
  else if (source.body) checkQuotedBody(reporter, routine, whole);
  return reporter.findings;
}

function checkQuotedBody(reporter: Reporter, routine: Routine, whole: Fragment): void {
  const { cx } = reporter;
  const use = { argumentTypes: inputTypes(routine), resultType: routine.returns };
  const statements = reporter.attempt(whole, () => parseStatements(routine.source)) ?? [];
  let end = 0;
  for (const statement of statements) {
    const start = routine.source.indexOf(statement.text, end);
    end = start + statement.text.length;
    const fragment = {
      ...whole,
      start: tokensOf(routine.source, start, 1)[0]?.start ?? start,
      end,
    };
    const isUtility = !isPlannable(statement.node);
    if (isUtility && routine.volatility !== 'volatile')
      reporter.reportError(fragment, notInNonVolatile(commandName(statement)));
    if (isUtility && !('CallStmt' in statement.node)) checkUtility(reporter, fragment, statement);
    if (use.argumentTypes.some(isPolymorphic)) continue;
    reporter.attempt(fragment, () => {
      const tree = analyzed(cx, statement, optionsFor(cx, routine, use));
      if (tree) checkTree(reporter, routine, fragment, tree);
      const expected = statement === statements.at(-1) && expectedResult(cx, routine, use);
      if (expected) fitResult(cx, tree, expected);
    });
  }
}

/**
 * The catalog keeps such a body true to the schema, but without its locations, so the text is
 * analysed once more.
 */
function checkStandardBody(reporter: Reporter, routine: Routine, whole: Fragment): void {
  const { cx } = reporter;
  const options = optionsFor(cx, routine, {
    argumentTypes: inputTypes(routine),
    resultType: routine.returns,
  });
  const isOutdated = (): boolean => true;
  const definition = reporter.attempt(
    whole,
    () => parseStatements(whole.within.text)[0],
    isOutdated,
  );
  const body = nodeAs(definition?.node, 'CreateFunctionStmt')?.sql_body;
  const value = nodeAs(body, 'ReturnStmt')?.returnval;
  for (const node of value ? [selectOf(value)] : itemsOf(itemsOf(body)[0])) {
    const tree = reporter.attempt(whole, () => analyzeStatement(cx, node, options), isOutdated);
    const target =
      nodeAs(node, 'InsertStmt') ?? nodeAs(node, 'UpdateStmt') ?? nodeAs(node, 'DeleteStmt');
    const fragment = { ...whole, start: whole.offsetOf(target?.relation?.location ?? 0) };
    if (tree) reporter.attempt(fragment, () => checkTree(reporter, routine, fragment, tree));
  }
}

function checkTree(
  reporter: Reporter,
  routine: Routine,
  fragment: Fragment,
  tree: Statement,
): void {
  lintTree(reporter, fragment, tree, new TextFlow(reporter.cx, fragment));
  if (routine.volatility !== 'volatile') requireReadOnly(tree);
}

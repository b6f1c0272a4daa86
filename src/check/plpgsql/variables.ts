import type {
  Assignment,
  Block,
  Body,
  Sql,
  Statement,
  Variable,
} from '../../languages/plpgsql/ast.js';
import { syntaxOf } from '../../languages/plpgsql/embedded-sql.js';
import { tokensOf } from '../../scripts/tokens.js';
import { lintQuotedParameters } from '../sql/lints.js';
import type { Inspection } from './inspection.js';

/** Everything in a body that is SQL, and every variable that a statement names outside SQL. */
function partsOf({ block }: Body): { sqls: Set<Sql>; named: Set<Variable> } {
  const sqls = new Set<Sql>();
  const named = new Set<Variable>();
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) return;
    if ('form' in part) sqls.add(part as Sql);
    else if ('origin' in part) named.add(part as Variable);
    else if ('kind' in part && part.kind === 'assignment') visit((part as Assignment).sql);
    else if ('kind' in part && part.kind === 'block') {
      const { variables, body, exceptions } = part as Block;
      visit([
        variables.map(({ initial, cursor }) => [initial, cursor?.query]),
        body,
        exceptions?.handlers,
      ]);
    } else Object.values(part).forEach(visit);
  };
  visit(block);
  return { sqls, named };
}

export function unreadVariables(body: Body): Set<Variable> {
  const { sqls, named } = partsOf(body);
  const used = new Set([
    ...named,
    ...body.outputs,
    ...[...sqls].flatMap((sql) => syntaxOf(sql).read),
  ]);
  return new Set(
    body.variables.filter(
      (each) => !used.has(each) && ['declared', 'parameter'].includes(each.origin),
    ),
  );
}

/** The checks of variables that do not depend on the path taken. */
export function checkVariables(inspection: Inspection): void {
  const { body, unread } = inspection.subject;
  const tokens = tokensOf(body.source);
  const hasEffects = (name: string): boolean =>
    inspection.cx.catalog
      .named('routine', name)
      .some(({ volatility }) => volatility === 'volatile');
  const accountedFor = new Set<Variable>();
  for (const [variable, outer] of shadowings(body)) {
    // Declaring the counter of a FOR loop is needless, but common and harmless.
    const isNeedless = variable.origin === 'loop' && outer.origin === 'declared';
    accountedFor.add(outer);
    const isQualified = tokens.some(
      ({ value }, i) =>
        value === outer.name && tokens[i - 1]?.value === '.' && isLabel(body, tokens[i - 2].value),
    );
    if (isNeedless || isQualified) continue;
    reportShadowing(inspection, variable, outer);
    accountedFor.add(variable);
  }
  for (const variable of body.variables) {
    if (variable.origin !== 'declared' || !unread.has(variable) || accountedFor.has(variable))
      continue;
    const writes = body.statements.flatMap((each) =>
      each.kind === 'assignment' && each.target.variable === variable ? [each.sql] : [],
    );
    const lendsType = tokens.some(
      ({ value }, i) => value === variable.name && tokens[i + 1]?.value === '%',
    );
    // An assignment may be there only for the sake of a call.
    if (
      lendsType ||
      writes.some(({ text }) => tokensOf(text).some(({ value }) => hasEffects(value)))
    )
      continue;
    const message = `variable "${variable.name}" is ${writes.length > 0 ? 'assigned but never read' : 'never used'}`;
    inspection.report(
      'unused-variable',
      inspection.placeOf(variable),
      message,
      'Remove it, or use it where it was meant to be used.',
    );
  }
  const buildsSql = tokens.some(({ kind, value }) => kind === 'word' && value === 'execute');
  for (const sql of partsOf(body).sqls) {
    const isParameter = (name: string): boolean =>
      sql.scope.resolve([name])?.variable.origin === 'parameter';
    if (!buildsSql || sql.form === 'statement')
      lintQuotedParameters(inspection, inspection.fragmentOf(sql), isParameter);
  }
}

function isLabel({ header, statements, block }: Body, name: string): boolean {
  return (
    header.name === name ||
    [block, ...statements].some((each) => 'label' in each && each.label.name === name)
  );
}

/** Each variable that hides another, with the nearest one that it hides. */
function shadowings({ block, statements, variables }: Body): (readonly [Variable, Variable])[] {
  const scopes = [...new Set([block, ...statements])].flatMap((statement) =>
    declaredBy(statement).map((variable) => ({ variable, statement })),
  );
  return scopes.flatMap(({ variable }) => {
    const enclosing = scopes.filter(
      ({ variable: outer, statement }) =>
        outer.name === variable.name &&
        outer.start < variable.start &&
        variable.end < statement.end,
    );
    const outer =
      enclosing.sort((a, b) => b.variable.start - a.variable.start).at(0)?.variable ??
      variables.find(({ origin, name }) => origin === 'parameter' && name === variable.name);
    return outer ? [[variable, outer] as const] : [];
  });
}

function declaredBy(statement: Statement): readonly Variable[] {
  if (statement.kind === 'block')
    return statement.variables.filter(({ origin }) => origin === 'declared');
  return statement.kind === 'loop' && 'variable' in statement.control
    ? [statement.control.variable]
    : [];
}

function reportShadowing(inspection: Inspection, variable: Variable, outer: Variable): void {
  const hidden = inspection.subject.body.outputs.includes(outer)
    ? 'the OUT parameter of the same name, so what is assigned to it never reaches the caller'
    : `the ${outer.origin === 'parameter' ? 'parameter' : 'outer variable'} of the same name`;
  inspection.report(
    'shadowed-variable',
    inspection.placeOf(variable),
    `"${variable.name}" hides ${hidden}`,
    'Remove this declaration, or give it another name.',
  );
}

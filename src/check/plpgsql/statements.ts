import type {
  Block,
  Case,
  Exit,
  If,
  Loop,
  LoopControl,
  Open,
  Sql,
  Statement,
} from '../../languages/plpgsql/ast.js';
import { syntaxOf } from '../../languages/plpgsql/embedded-sql.js';
import { tokensOf } from '../../scripts/tokens.js';
import { nodeAs, someNode, stringsOf } from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import { blurred } from '../sql/texts.js';
import { assign, expressionAs, receive, rowsOfType } from './assignments.js';
import { assuming } from './conditions.js';
import { analyseDynamic } from './dynamic.js';
import type { Inspection } from './inspection.js';
import { NOTHING_KNOWN, type Rows } from './knowledge.js';
import { analyseQuery, analyseStatement, checkCall, checkSqlStatement } from './queries.js';
import { checkReturn, checkReturnQuery } from './results.js';

const NOTICE_LEVELS = ['debug', 'log', 'info', 'notice', 'warning'];

type SimpleStatement = Exclude<Statement, Block | If | Case | Loop | Exit>;

/** Checks a statement that holds no others. */
export function checkSimpleStatement(
  inspection: Inspection,
  statement: SimpleStatement,
  isInHandler: boolean,
): void {
  const misplaced = (message: string, hint: string): void =>
    inspection.report('misplaced-statement', inspection.placeOf(statement), message, hint);
  switch (statement.kind) {
    case 'assignment':
      return assign(inspection, statement);
    case 'return':
    case 'returnNext':
      return checkReturn(inspection, statement);
    case 'returnQuery':
      return checkReturnQuery(inspection, statement);
    case 'raise': {
      const { args, options, condition, format } = statement;
      for (const sql of [...args, ...options.map(({ value }) => value)]) inspection.expression(sql);
      if (!isInHandler && !condition && !format && options.length === 0)
        misplaced(
          'RAISE without parameters cannot be used outside an exception handler',
          'Say what to raise.',
        );
      return;
    }
    case 'assert':
      if (statement.message) inspection.expression(statement.message);
      inspection.state = assuming(
        inspection,
        expressionAs(inspection, statement.condition, TYPE.bool),
        true,
      );
      return;
    case 'sql':
      return checkSqlStatement(inspection, statement);
    case 'perform':
      inspection.analyse(statement.sql);
      return;
    case 'execute': {
      const rows = analyseDynamic(inspection, statement.sql, statement.using);
      if (statement.into) receive(inspection, statement.into.targets, rows);
      return;
    }
    case 'call':
    case 'do':
      return checkCall(inspection, statement);
    case 'getDiagnostics':
      for (const { target } of statement.items)
        if (target.field === undefined) inspection.learn(target.variable, NOTHING_KNOWN);
      if (statement.stacked && !isInHandler)
        misplaced(
          'GET STACKED DIAGNOSTICS cannot be used outside an exception handler',
          'Move it under EXCEPTION WHEN.',
        );
      return;
    case 'open':
      return inspection.learn(statement.cursor, {
        ...NOTHING_KNOWN,
        rows: open(inspection, statement),
      });
    case 'fetch':
    case 'move': {
      const { rows } = inspection.factOf(statement.cursor);
      if (typeof statement.count !== 'number') expressionAs(inspection, statement.count, TYPE.int4);
      if (statement.targets.length > 0)
        receive(inspection, statement.targets, typeof rows === 'object' ? rows : undefined);
      return;
    }
    case 'commit':
    case 'rollback':
      if (!['procedure', 'block'].includes(inspection.subject.body.header.kind))
        misplaced(
          'invalid transaction termination',
          'Only a procedure or a DO block may end the transaction.',
        );
  }
}

function open(
  inspection: Inspection,
  { cursor, query, args }: Pick<Open, 'cursor' | 'query' | 'args'>,
): Rows | undefined {
  if (args) inspection.analyse(args);
  if (query) return analyseQuery(inspection, query);
  return cursor.cursor && analyseStatement(inspection, cursor.cursor.query);
}

/** Checks what a loop evaluates before its first iteration, and returns the rows it loops over. */
export function enterLoop(inspection: Inspection, control: LoopControl): Rows | undefined {
  if (control.over === 'query') return analyseQuery(inspection, control.query);
  if (control.over === 'cursor') return open(inspection, control);
  if (control.over === 'array') return elementsOf(inspection, control.array, control.slice);
  if (control.over === 'integers')
    for (const sql of [control.from, control.to, control.step])
      if (sql) expressionAs(inspection, sql, TYPE.int4);
  return undefined;
}

export function startTurn(
  inspection: Inspection,
  control: LoopControl,
  rows: Rows | undefined,
): void {
  if (control.over === 'condition') expressionAs(inspection, control.condition, TYPE.bool);
  else if (control.over === 'cursor')
    inspection.learn(control.variable, { ...NOTHING_KNOWN, rows });
  else if (control.over === 'query') receive(inspection, control.targets, rows);
  else if (control.over === 'array') {
    const [{ variable, field }, second] = control.targets;
    const isSpread = second !== undefined || (variable.isRecord && field === undefined);
    receive(
      inspection,
      control.targets,
      isSpread && rows ? rowsOfType(inspection.cx, rows.columns[0].type) : rows,
    );
  }
}

function elementsOf(inspection: Inspection, sql: Sql, slice: number): Rows | undefined {
  const { cx } = inspection;
  const array = inspection.expression(sql);
  if (!array) return undefined;
  const { oid, element } = baseOf(cx.type(array.value.type));
  if (element)
    return {
      columns: [{ name: '', type: slice > 0 ? oid : element.oid, typmod: NO_TYPMOD }],
      texts: [blurred(array.text)],
    };
  inspection.report(
    'type-mismatch',
    inspection.placeOf(sql),
    `FOREACH expression must yield an array, not type ${cx.typeName(oid)}`,
    'Give an array, or loop over a query with FOR.',
  );
  return undefined;
}

/**
 * Whether a statement calls a routine that has a RAISE and no RETURN, as helpers for raising errors
 * do.
 */
export function neverReturns({ cx }: Inspection, statement: Statement): boolean {
  if (statement.kind !== 'perform' && statement.kind !== 'call') return false;
  return someNode(syntaxOf(statement.sql).statement.node, (node) => {
    const call = nodeAs(node, 'FuncCall') ?? nodeAs(node, 'CallStmt')?.funccall;
    const name = stringsOf(call?.funcname).at(-1) ?? '';
    return cx.catalog.named('routine', name).some(({ source }) => onlyRaises(source));
  });
}

function onlyRaises(source: string): boolean {
  const words = tokensOf(source).map(({ kind, value }) => (kind === 'word' ? value : ''));
  const raises = words.some((word, i) => word === 'raise' && !NOTICE_LEVELS.includes(words[i + 1]));
  return raises && !words.includes('return');
}

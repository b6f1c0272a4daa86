import { analyzeStatement, isPlannable } from '../analyze/statement.js';
import { sqlError, unsupported } from '../errors/sql-error.js';
import { compileStatement } from '../execute/executable.js';
import { NO_ROWS } from '../execute/runtime/rows.js';
import { planFor } from '../execute/statement-code.js';
import { describeStatement } from '../plan/describe.js';
import { nodeAs, nodesAs, stringOf } from '../syntax/nodes.js';
import { readBoolean } from '../types/boolean.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Command } from './command.js';

const OPTIONS = [
  'analyze',
  'verbose',
  'costs',
  'settings',
  'generic_plan',
  'buffers',
  'serialize',
  'wal',
  'timing',
  'summary',
  'memory',
  'format',
];

/** Prints pgplume's own plan, which says nothing about the one that PostgreSQL would choose. */
export const explain: Command<'ExplainStmt'> = (
  cx,
  node,
  { parameterTypes = [], variables, parameters },
) => {
  const options = new Map(
    nodesAs(node.options, 'DefElem').map(({ defname, arg }) => [
      defname,
      arg && (stringOf(arg) || String(nodeAs(arg, 'Integer')?.ival ?? 0)),
    ]),
  );
  const stray = [...options.keys()].find((option) => !OPTIONS.includes(option));
  if (stray) throw sqlError('syntax_error', `unrecognized EXPLAIN option "${stray}"`);
  if ((options.get('format') ?? 'text') !== 'text')
    throw unsupported(`EXPLAIN (FORMAT ${options.get('format')})`);
  if (!isPlannable(node.query)) throw unsupported('EXPLAIN of a utility statement');
  const executable = compileStatement(
    cx,
    analyzeStatement(cx, node.query, { parameterTypes: [...parameterTypes], variables }),
  );
  const lines = describeStatement(cx.catalog, planFor(cx, executable.plannable));
  if (options.has('analyze') && readBoolean(options.get('analyze') ?? 'on'))
    lines.push(`Rows: ${executable.run(cx, parameters?.() ?? NO_ROWS)}`);
  return {
    tag: 'EXPLAIN',
    columns: [{ name: 'QUERY PLAN', type: TYPE.text, typmod: NO_TYPMOD }],
    rows: lines.map((line) => [line]),
  };
};

/*
 * Functions, procedures, aggregates, operators and casts, and also CALL and DO. CREATE FUNCTION
 * (`functions.ts`) reads its `parameters.ts`, `attributes.ts` and `bodies.ts`, saves the routine
 * (`store.ts`), and then has its language validate it.
 */

import { sqlError } from '../../errors/sql-error.js';
import { ProcedureCall } from '../../execute/procedures.js';
import type { Command, Commands } from '../command.js';
import { optionsByName, optionText } from '../option-values.js';
import { createCast } from './casts.js';
import { alterFunction, createFunction, requireLanguage } from './functions.js';
import { alterOperator } from './operators.js';

const callProcedure: Command<'CallStmt'> = (
  cx,
  node,
  { variables, parameterTypes = [], parameters, atomic },
) => {
  const call = new ProcedureCall(cx, node.funccall, {
    variables,
    parameterTypes: [...parameterTypes],
  });
  const row = call.run(cx, parameters?.() ?? [], atomic);
  return row ? { tag: 'CALL', columns: call.columns, rows: [row] } : 'CALL';
};

const runBlock: Command<'DoStmt'> = (cx, node, { atomic }) => {
  const options = optionsByName(node.args);
  const source = options.get('as');
  if (!source) throw sqlError('syntax_error', 'no inline code specified');
  const written = options.get('language');
  const name = written ? optionText(written) : 'plpgsql';
  requireLanguage(cx, name);
  const language = cx.findLanguage(name);
  if (!language?.runBlock)
    throw sqlError(
      'feature_not_supported',
      `language "${name}" does not support inline code execution`,
    );
  language.runBlock(cx, optionText(source), atomic);
  return 'DO';
};

export const ROUTINE_COMMANDS: Commands = {
  CreateFunctionStmt: createFunction,
  AlterFunctionStmt: alterFunction,
  CreateCastStmt: createCast,
  AlterOperatorStmt: alterOperator,
  CallStmt: callProcedure,
  DoStmt: runBlock,
};

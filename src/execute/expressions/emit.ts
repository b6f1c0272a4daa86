/*
 * Expressions become JavaScript expressions. `emit` dispatches on the kind of node to the files
 * beside this one. Each gives the code and whether it can be null, which spares its users a test.
 */

import { constant, join, js, type Code } from '../../codegen/code.js';
import { locationOfRow } from '../../plan/plan.js';
import { conjunctsOf } from '../../tree/build.js';
import type { Constant, Expression } from '../../tree/expression.js';
import { OpenConstant } from '../../tree/open-literals.js';
import { isCurrentRow } from '../cursors/current-of.js';
import { nonNull, nullable, variable, type Emitted, type Emitter } from '../emitter.js';
import { readSystemColumn } from '../runtime/rows.js';
import { emitCall } from './calls.js';
import { emitCast } from './casts.js';
import {
  emitCase,
  emitChoice,
  emitLogic,
  emitNullSafeEquality,
  emitNullTest,
  emitQuantified,
  emitRowComparison,
} from './conditionals.js';
import { emitArray, emitField, emitRecord, emitSubscript } from './containers.js';
import { emitSubquery } from './subqueries.js';

/** SQL's null is JavaScript's `null`, so the code of a condition can be tested as it stands. */
export function emit(e: Emitter, node: Expression): Emitted {
  switch (node.kind) {
    case 'constant':
      return emitConstant(e, node);
    case 'parameter':
      return node.index < 0 ? variable(e.earlyValues[-1 - node.index]) : e.parameter(node);
    case 'placeholder':
      return e.placeholder!;
    case 'mergeAction':
      return nonNull(e.mergeAction);
    case 'column':
      if (node.index >= 0) return nullable(e.column(node.source, node.index));
      return nullable(
        js`${readSystemColumn}(${e.context}, ${e.row(locationOfRow(node.source))}, ${node.index})`,
      );
    case 'currentOf':
      return nonNull(js`${isCurrentRow}(${e.currentRow}, ${e.row(locationOfRow(node.source))})`);
    case 'collate':
      return emit(e, node.arg);
    case 'call':
      return emitCall(e, node);
    case 'cast':
      return emitCast(e, node);
    case 'logic':
      return emitLogic(e, node);
    case 'nullTest':
      return emitNullTest(e, node);
    case 'booleanTest':
      return nonNull(
        js`(${emit(e, node.arg).code} ${node.negated ? js`!==` : js`===`} ${constant(node.expected)})`,
      );
    case 'case':
      return emitCase(e, node);
    case 'choice':
      return emitChoice(e, node);
    case 'distinct':
    case 'nullIf':
      return emitNullSafeEquality(e, node);
    case 'quantified':
      return emitQuantified(e, node);
    case 'rowComparison':
      return emitRowComparison(e, node);
    case 'wholeRow':
    case 'row':
      return emitRecord(e, node);
    case 'field':
    case 'fieldStore':
      return emitField(e, node);
    case 'array':
      return emitArray(e, node);
    case 'subscript':
      return emitSubscript(e, node);
    case 'subquery':
      return emitSubquery(e, node);
    case 'aggregate':
    case 'window':
    case 'grouping':
    case 'default':
      throw new Error(`planning left a node of kind ${node.kind} in an expression`);
  }
}

function emitConstant(e: Emitter, node: Constant): Emitted {
  const slot = node instanceof OpenConstant ? node.slotIn(e.literals) : undefined;
  if (slot !== undefined)
    return { code: js`${e.parameters}[${slot}]`, nullable: false, simple: true };
  return { code: constant(node.value), nullable: node.value === null, simple: true };
}

export function emitAll(e: Emitter, nodes: readonly Expression[]): Emitted[] {
  return nodes.map((node) => emit(e, node));
}

export function emitList(e: Emitter, nodes: readonly Expression[]): Code {
  return join(nodes.map((node) => emit(e, node).code));
}

export function emitRow(e: Emitter, nodes: readonly Expression[]): Code {
  return e.array(nodes.map((node) => emit(e, node).code));
}

/** Code that is truthy if all the conditions are true. Unlike AND, it stops at a null too. */
export function emitConditions(e: Emitter, conditions: readonly Expression[]): Code {
  e.hasConstantCondition ||= conditions.some(({ kind }) => kind === 'constant');
  const codes = conditions.flatMap(conjunctsOf).map((condition) => emit(e, condition).code);
  return codes.length > 0 ? join(codes, js` && `) : js`true`;
}

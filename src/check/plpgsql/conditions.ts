import type { Variable } from '../../languages/plpgsql/ast.js';
import type { Expression } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { builtinName, withoutCasts } from '../sql/text-flow.js';
import { spelled, UNKNOWN_TEXT } from '../sql/texts.js';
import { referenceTo, type AnalysedExpression, type Inspection } from './inspection.js';
import type { State } from './knowledge.js';

/** `subject` is one of `values`, or matches them as a pattern. With `isNegated`, it is not. */
interface Membership {
  readonly subject: Expression;
  readonly values: readonly Expression[];
  readonly isNegated: boolean;
  readonly isPattern: boolean;
}

function membershipOf({ cx }: Inspection, test: Expression): Membership | undefined {
  const call = test.kind === 'quantified' ? test.comparison : test;
  if (call.kind !== 'call' || call.form !== 'operator') return undefined;
  const operator = builtinName(cx, call);
  if (operator === undefined || !/^(?:=|<>|!?~\*?)$/.test(operator) || call.args.length !== 2)
    return undefined;
  const [left, right] = call.args.map(withoutCasts);
  const [subject, other] = left.kind === 'constant' ? [right, left] : [left, right];
  const values = other.kind === 'array' ? other.elements : [other];
  return {
    subject,
    values,
    isNegated: /^[<!]/.test(operator),
    isPattern: operator.includes('~'),
  };
}

/**
 * A condition's value, if the texts that it compares are known, as a trigger's TG_OP and
 * TG_TABLE_NAME are.
 */
export function truthOf(
  inspection: Inspection,
  condition: AnalysedExpression,
  test = condition.value,
): boolean | undefined {
  if (test.kind === 'logic') {
    const truths = test.args.map((arg) => truthOf(inspection, condition, arg));
    const decisive = test.operator === 'or';
    if (test.operator === 'not') return truths[0] === undefined ? undefined : !truths[0];
    if (truths.includes(decisive)) return decisive;
    return truths.includes(undefined) ? undefined : !decisive;
  }
  const membership = membershipOf(inspection, test);
  if (!membership || membership.isPattern) return undefined;
  const [subject, ...values] = [membership.subject, ...membership.values].map((expression) => {
    const text = condition.texts.of(expression);
    return text.length === 1 ? spelled(text[0]) : undefined;
  });
  if (subject === undefined || values.includes(undefined)) return undefined;
  return values.includes(subject) !== membership.isNegated;
}

/**
 * What is known once a condition has come out as `truth`. A variable that has been tested against a
 * list or a pattern counts as validated, and so no longer as foreign text.
 */
export function assuming(
  inspection: Inspection,
  condition: AnalysedExpression | undefined,
  truth: boolean,
): State {
  const vetted = condition ? vettedBy(inspection, condition, condition.value, truth) : [];
  const foreign = vetted.filter((variable) => {
    const { text } = inspection.factOf(variable);
    return !text || text.flat().some(({ kind }) => kind === 'foreign');
  });
  if (foreign.length === 0) return inspection.state;
  return new Map([
    ...inspection.state,
    ...foreign.map(
      (variable) => [variable, { ...inspection.factOf(variable), text: UNKNOWN_TEXT }] as const,
    ),
  ]);
}

/** The variables that `test` has validated when it comes out as `truth`. */
function vettedBy(
  inspection: Inspection,
  condition: AnalysedExpression,
  test: Expression,
  truth: boolean,
): Variable[] {
  if (test.kind === 'logic') {
    const lists = test.args.map((arg) =>
      vettedBy(inspection, condition, arg, test.operator === 'not' ? !truth : truth),
    );
    const allHold = test.operator === 'not' || (test.operator === 'and') === truth;
    return lists
      .flat()
      .filter((variable) => allHold || lists.every((list) => list.includes(variable)));
  }
  const membership = membershipOf(inspection, test);
  if (!membership || (!membership.isPattern && membership.isNegated === truth)) return [];
  const { subject } = membership;
  // As in lower(direction).
  const operand =
    subject.kind === 'call' && subject.args.length === 1 && subject.type === TYPE.text
      ? withoutCasts(subject.args[0])
      : subject;
  const reference = referenceTo(condition.references, operand);
  return reference ? [reference.variable] : [];
}

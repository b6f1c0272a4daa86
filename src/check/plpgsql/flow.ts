import { codeOf } from '../../errors/conditions.js';
import type {
  Block,
  Case,
  Exit,
  If,
  Label,
  Loop,
  Sql,
  Statement,
} from '../../languages/plpgsql/ast.js';
import { TYPE } from '../../types/oids.js';
import { declare, expressionAs } from './assignments.js';
import { assuming, truthOf } from './conditions.js';
import type { AnalysedExpression, Inspection } from './inspection.js';
import { merged, NOTHING_KNOWN, widened, type State } from './knowledge.js';
import { checkSimpleStatement, enterLoop, neverReturns, startTurn } from './statements.js';

/**
 * Loops nested deeper than this are read once rather than twice, which keeps the work from doubling
 * without end.
 */
const DEEPEST_REHEARSED_LOOP = 5;

/** A branch for another version of PostgreSQL may name what this one lacks. */
const VERSION_TEST = /server_version|version_num|\bversion\s*\(/i;
const MISSING_OBJECTS = [
  'undefined_column',
  'undefined_table',
  'undefined_function',
  'undefined_object',
] as const;

/**
 * Follows every path through a body, carrying along what is known. The method for each kind of
 * statement returns whether control can reach the next statement.
 */
export class Flow {
  /**
   * How many findings came before the first undecidable condition about the trigger. Later ones may
   * lie in a branch that is meant for another table.
   */
  certainFindings = Infinity;
  /** Whether some path ends by calling a routine that only raises, and so may not need a RETURN. */
  endsByRaising = false;
  /** For each label, the states in which an EXIT or a CONTINUE jumps to it. */
  private readonly jumps = { exit: new Map<Label, State[]>(), continue: new Map<Label, State[]>() };
  /** For each enclosing block with handlers, the states in which an error may arise. */
  private readonly guarded: State[][] = [];
  private handlers = 0;
  private loops = 0;

  constructor(private readonly inspection: Inspection) {}

  block(block: Block): boolean {
    const { inspection } = this;
    for (const variable of block.variables)
      if (variable.origin === 'declared') declare(inspection, variable);
    const handlers = block.exceptions?.handlers ?? [];
    const { expected } = inspection;
    inspection.expected = [...expected, ...handlers.flatMap(({ conditions }) => conditions)];
    const statesAtError = [inspection.state];
    if (handlers.length > 0) this.guarded.push(statesAtError);
    const ends = [this.path(block.body)];
    inspection.expected = expected;
    if (handlers.length > 0) this.guarded.pop();
    const atError = widened(statesAtError);
    this.handlers++;
    for (const { body } of handlers) ends.push(this.path(body, atError));
    this.handlers--;
    return this.meet([...ends, ...this.takeJumps('exit', block.label)]);
  }

  /** The state at the end of some statements, if it is reached. */
  private path(statements: readonly Statement[], start = this.inspection.state): State | undefined {
    const { inspection } = this;
    inspection.state = start;
    let isReached = true;
    let isReported = inspection.subject.rowType !== undefined;
    for (const statement of statements) {
      if (!isReached && !isReported) {
        inspection.report(
          'unreachable-code',
          inspection.placeOf(statement),
          'this statement can never run',
          'Every path leaves before it. Move it up, or remove it.',
        );
        isReported = true;
      }
      if (!this.statement(statement)) isReached = false;
      for (const states of this.guarded) states.push(inspection.state);
    }
    const last = statements.at(-1);
    if (last && neverReturns(inspection, last)) this.endsByRaising = true;
    return isReached ? inspection.state : undefined;
  }

  private statement(statement: Statement): boolean {
    switch (statement.kind) {
      case 'block':
        return this.block(statement);
      case 'if':
      case 'case':
        return this.conditional(statement);
      case 'loop':
        return this.loop(statement);
      case 'exit':
      case 'continue':
        return this.jump(statement);
      default:
        checkSimpleStatement(this.inspection, statement, this.handlers > 0);
        return (
          statement.kind !== 'return' &&
          !(statement.kind === 'raise' && statement.level === 'EXCEPTION')
        );
    }
  }

  private conditional(statement: If | Case): boolean {
    const { inspection } = this;
    const subject = statement.kind === 'case' ? statement.subject : undefined;
    const tested = subject && inspection.expression(subject.sql);
    if (subject) inspection.learn(subject.variable, { text: tested?.text, rows: tested?.rows });
    const ends: (State | undefined)[] = [];
    let isDecided = false;
    const { expected } = inspection;
    const tests = [subject?.sql, ...statement.branches.map(({ condition }) => condition)];
    const asksVersion = tests.some((sql) => VERSION_TEST.test(sql?.text ?? ''));
    if (asksVersion) inspection.expected = [...expected, ...MISSING_OBJECTS.map(codeOf)];
    inspection.depth++;
    for (const { condition: sql, body } of statement.branches) {
      const condition = expressionAs(inspection, sql, TYPE.bool);
      const truth = this.truthForTrigger(subject?.sql ?? sql, condition);
      const otherwise = assuming(inspection, condition, false);
      const vetted = condition && tested ? aboutSubject(condition, tested) : condition;
      if (truth !== false) ends.push(this.path(body, assuming(inspection, vetted, true)));
      inspection.state = otherwise;
      isDecided = truth === true;
      if (isDecided) break;
    }
    // A CASE with no ELSE raises an error when nothing matches.
    if (!isDecided && (statement.otherwise || statement.kind === 'if'))
      ends.push(this.path(statement.otherwise ?? []));
    inspection.depth--;
    inspection.expected = expected;
    return this.meet(ends);
  }

  /** A trigger function may serve several tables and events, each with its own branch. */
  private truthForTrigger(
    sql: Sql,
    condition: AnalysedExpression | undefined,
  ): boolean | undefined {
    const { inspection } = this;
    if (inspection.subject.rowType === undefined) return undefined;
    const truth = condition && truthOf(inspection, condition);
    if (truth === undefined && /\btg_(?!op\b)|\bto_jsonb?\b|\bexists\b/i.test(sql.text))
      this.certainFindings = Math.min(this.certainFindings, inspection.findings.length);
    return truth;
  }

  private loop({ label, control, body }: Loop): boolean {
    const { inspection } = this;
    const rows = enterLoop(inspection, control);
    const entry = inspection.state;
    const turn = (): State | undefined => {
      startTurn(inspection, control, rows);
      return merged([this.path(body), ...this.takeJumps('continue', label)], inspection.depth);
    };
    // A first, silent reading shows what earlier turns may have left behind.
    const isRehearsed = this.loops < DEEPEST_REHEARSED_LOOP;
    this.loops++;
    if (isRehearsed)
      inspection.muted(() => {
        inspection.state = widened([entry, turn()])!;
      });
    else inspection.state = forgettingReassigned(entry);
    this.takeJumps('exit', label);
    const head = inspection.state;
    const end = turn();
    this.loops--;
    const isEndless =
      control.over === 'nothing' ||
      (control.over === 'condition' && /^true$/i.test(control.condition.text));
    // A loop over no rows still gives its record their shape.
    inspection.state = head;
    if (control.over === 'query') inspection.muted(() => startTurn(inspection, control, rows));
    return this.meet([
      ...(isEndless ? [] : [inspection.state, end]),
      ...this.takeJumps('exit', label),
    ]);
  }

  private jump({ kind, label, condition }: Exit): boolean {
    const { inspection } = this;
    const test = condition && expressionAs(inspection, condition, TYPE.bool);
    this.jumps[kind].set(label, [...(this.jumps[kind].get(label) ?? []), inspection.state]);
    inspection.state = assuming(inspection, test, false);
    return condition !== undefined;
  }

  private takeJumps(kind: Exit['kind'], label: Label): State[] {
    const states = this.jumps[kind].get(label) ?? [];
    this.jumps[kind].delete(label);
    return states;
  }

  private meet(states: readonly (State | undefined)[]): boolean {
    const { inspection } = this;
    const state = merged(states, inspection.depth);
    inspection.state = state ?? inspection.state;
    return state !== undefined;
  }
}

/** A WHEN tests a hidden copy of the CASE's subject, but validates the subject's own variable. */
function aboutSubject(
  condition: AnalysedExpression,
  subject: AnalysedExpression,
): AnalysedExpression {
  const references = condition.references.map((each) => ({
    ...each,
    variable: subject.references[0]?.variable ?? each.variable,
  }));
  return { ...condition, references };
}

function forgettingReassigned(state: State): State {
  const result = new Map(state);
  for (const variable of state.keys())
    if (variable.isReassigned) result.set(variable, NOTHING_KNOWN);
  return result;
}

import type { Block, Case, If, Label, Loop, Sql, Statement, Target, Variable } from '../ast.js';
import { validSyntaxOf } from '../embedded-sql.js';

/** The variables that cannot be null at some point, as bits by their numbers. */
type Known = bigint;

/** All bits set: a point that is never reached rules out nothing where paths meet. */
const UNREACHABLE: Known = -1n;

const bit = ({ number }: Variable): Known => 1n << BigInt(number);

function bits(variables: readonly Variable[]): Known {
  return variables.reduce((known, variable) => known | bit(variable), 0n);
}

function forgetting(known: Known, targets: readonly Target[] = []): Known {
  return known & ~bits(targets.map(({ variable }) => variable));
}

/**
 * Works out where variables cannot be null. Leaving out their null tests is a small gain; the large
 * one is that V8 then keeps numbers in registers, where otherwise it would allocate each one that
 * might have been a null.
 */
export class NullFlow {
  private readonly before = new Map<Sql, Known>();
  /** What holds at every jump seen so far: out of each label, and back to the top of each loop. */
  private readonly atExit = new Map<Label, Known>();
  private readonly atTop = new Map<Label, Known>();
  /** What has held all along in the innermost protected block, and so holds in its handlers. */
  private throughout: Known = UNREACHABLE;

  /**
   * `given` are the variables that are not null on entry. `propagates` says whether an expression
   * is never null as long as the variables that it reads are not.
   */
  constructor(
    block: Block,
    given: readonly Variable[],
    private readonly propagates: (sql: Sql, variable: Variable) => boolean,
  ) {
    this.block(block, bits(given));
  }

  isNeverNull(variable: Variable, where: Sql): boolean {
    return variable.notNull === true || ((this.before.get(where) ?? 0n) & bit(variable)) !== 0n;
  }

  private note(known: Known, ...expressions: (Sql | undefined)[]): void {
    for (const sql of expressions) if (sql) this.before.set(sql, known);
  }

  private sequence(statements: readonly Statement[] | undefined, start: Known): Known {
    let known = start;
    this.throughout &= known;
    for (const statement of statements ?? []) {
      known = this.statement(statement, known);
      this.throughout &= known;
    }
    return known;
  }

  private statement(statement: Statement, known: Known): Known {
    switch (statement.kind) {
      case 'block':
        return this.block(statement, known);
      case 'assignment':
        return this.assignment(statement.target.variable, statement.sql, known);
      case 'if':
      case 'case':
        return this.choice(statement, known);
      case 'loop':
        return this.loop(statement, known);
      case 'exit':
      case 'continue':
        this.note(known, statement.condition);
        meet(statement.kind === 'exit' ? this.atExit : this.atTop, statement.label, known);
        return statement.condition ? known : UNREACHABLE;
      case 'return':
      case 'returnNext':
        this.note(known, statement.value);
        return statement.kind === 'return' ? UNREACHABLE : known;
      case 'sql':
      case 'execute':
        return forgetting(known, statement.into?.targets);
      case 'fetch':
        return forgetting(known, statement.targets);
      case 'getDiagnostics':
        return forgetting(
          known,
          statement.items.map(({ target }) => target),
        );
      case 'call':
        return known & ~bits(validSyntaxOf(statement.sql)?.variables ?? []);
      default:
        return known;
    }
  }

  private assignment(variable: Variable, sql: Sql, known: Known): Known {
    this.note(known, sql);
    const read = validSyntaxOf(sql)?.read;
    const isKnown = (each: Variable): boolean =>
      each.notNull === true || (known & bit(each)) !== 0n;
    const mayTrack =
      !variable.isRecord && variable.origin !== 'cursor argument' && !variable.cursor;
    return mayTrack && read?.every(isKnown) && this.propagates(sql, variable)
      ? known | bit(variable)
      : known & ~bit(variable);
  }

  private block({ label, variables, body, exceptions }: Block, start: Known): Known {
    let known = start & ~bits(variables);
    for (const variable of variables)
      if (variable.initial) known = this.assignment(variable, variable.initial, known);
    const outer = this.throughout;
    this.throughout = known;
    let end = this.sequence(body, known);
    const inHandlers = this.throughout;
    this.throughout &= outer;
    for (const handler of exceptions?.handlers ?? [])
      end &= this.sequence(handler.body, inHandlers);
    return meet(this.atExit, label, end);
  }

  private choice({ branches, otherwise }: If | Case, known: Known): Known {
    this.note(known, ...branches.map(({ condition }) => condition));
    return branches.reduce(
      (end, { body }) => end & this.sequence(body, known),
      this.sequence(otherwise, known),
    );
  }

  /** Iterates to a fixed point: until the set known at the top of the loop stops shrinking. */
  private loop({ label, control, body }: Loop, start: Known): Known {
    const targets = 'targets' in control ? control.targets : [];
    const counter = control.over === 'integers' ? bit(control.variable) : 0n;
    if (control.over === 'integers') this.note(start, control.from, control.to, control.step);
    let top = meet(this.atTop, label, forgetting(start, targets));
    for (;;) {
      if (control.over === 'condition') this.note(top, control.condition);
      const next = meet(this.atTop, label, this.sequence(body, top | counter));
      if (next === top)
        return meet(this.atExit, label, control.over === 'nothing' ? UNREACHABLE : top);
      top = next;
    }
  }
}

/** Intersects `known` with what is recorded for `label`, and records and returns the result. */
function meet(points: Map<Label, Known>, label: Label, known: Known): Known {
  const common = (points.get(label) ?? UNREACHABLE) & known;
  points.set(label, common);
  return common;
}

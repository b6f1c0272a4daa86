import type { Routine } from '../../../catalog/routines.js';
import { objectArray } from '../../../codegen/arrays.js';
import { constant, js, name, type Code } from '../../../codegen/code.js';
import { Locals } from '../../../codegen/locals.js';
import type { ExecutionContext } from '../../../execute/context.js';
import type { Guard } from '../../../execute/sharing/guard.js';
import type { Expression } from '../../../tree/expression.js';
import { TYPE } from '../../../types/oids.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Oid, Shape } from '../../../types/value.js';
import type { Body, Label, SourceRange, Sql, Statement, Variable, VariableType } from '../ast.js';
import { coveragePoints } from '../coverage.js';
import { validSyntaxOf } from '../embedded-sql.js';
import type { Place } from '../runtime/frame.js';
import type { FieldUse } from '../runtime/plan-cache.js';
import type { Surroundings } from '../runtime/site.js';
import type { NullFlow } from './null-flow.js';
import { statementName } from './statement-names.js';

/** One body and the circumstances that it is compiled for. */
export interface Unit {
  readonly body: Body;
  /** Absent for a DO block. */
  readonly routine?: Routine;
  readonly signature: string;
  /** Whether the code is only for calls in which no argument is null. */
  readonly hasAllArguments?: boolean;
  readonly resultShape?: Shape;
  /** The row type of a trigger's table. */
  readonly rowType?: Oid;
  readonly trigger?: Oid;
  readonly transitionTables?: Surroundings['transitionTables'];
}

type Phase = Pick<Place, 'text' | 'declarationLine'>;

/** A block or loop that the code being generated is inside. */
export interface Enclosure {
  /** For a block or loop: the JavaScript labels that EXIT breaks and CONTINUE continues. */
  readonly jumps?: { readonly label: Label; readonly exit: Code; readonly next?: Code };
  /** The cleanup that a jump out of this enclosure must run. */
  readonly leave?: Code;
  /** Whether this is the part of a block that its handlers protect. */
  readonly isProtected?: boolean;
  /** For a handler: the error that it caught. */
  readonly caught?: Code;
}

/** What the parts of the compiler share while they turn one body into one JavaScript function. */
export class Generator {
  /**
   * In the generated code: the connection, the call's frame, and whether it is forbidden to end the
   * transaction.
   */
  readonly connection = name('cx');
  readonly frame = name('frame');
  readonly atomic = name('atomic');
  /**
   * What RETURN has given and its type, or the list of a set's results. RETURN then breaks out of
   * `returning`.
   */
  readonly result = name('result');
  readonly resultType = name('resultType');
  readonly returning = name('returning');
  readonly leavingBody = name('leavingBody');
  readonly counters = name('counters');

  readonly locals = new Locals();
  readonly body: Body;
  readonly surroundings: Surroundings;
  readonly places: Place[] = [];
  readonly enclosures: Enclosure[] = [];
  /** Types that the parser could not know: those of NEW, OLD and the subjects of CASE. */
  readonly fixedTypes = new Map<Variable, VariableType>();
  /** Each expression that has been analysed for inlining, or found unfit for it. */
  readonly analyzed = new Map<Sql, Expression | undefined>();
  /** The expressions with a name that some user's object has, which a new search path may find. */
  readonly namingUsersObjects = new Set<Sql>();
  /** Worked out only for a body with loops. */
  nullFlow: NullFlow | undefined = undefined;
  /** What CONTEXT says of the code being generated. */
  private phase: Phase = { text: '' };
  /** The record fields that each inlined expression uses. */
  readonly fieldUses = new Map<Sql, FieldUse | undefined>();
  private readonly slots = new Map<Variable, Code>();
  private readonly owners = new Map<Variable, Code>();
  private readonly points: ReadonlyMap<object, number> | undefined;

  constructor(
    readonly cx: ExecutionContext,
    readonly unit: Unit,
    readonly guard: Guard,
    counting: boolean,
  ) {
    const { body, routine, trigger, rowType, transitionTables } = unit;
    const { fixedTypes } = this;
    const triggerRows =
      rowType === undefined ? [] : [implicitVariable(body, 'new'), implicitVariable(body, 'old')];
    if (rowType !== undefined) {
      for (const variable of triggerRows)
        if (!variable.isReassigned) fixedTypes.set(variable, { type: rowType, typmod: NO_TYPMOD });
    }
    this.body = body;
    this.surroundings = {
      body,
      routine,
      trigger,
      transitionTables,
      readOnly: routine !== undefined && routine.volatility !== 'volatile',
      fixedTypeOf: (variable) =>
        fixedTypes.get(variable) ??
        (variable.type === TYPE.record || variable.origin === 'subject' ? undefined : variable),
      typeWhenNull: (variable) => (triggerRows.includes(variable) ? rowType : undefined),
    };
    this.points = counting
      ? new Map(Array.from(coveragePoints(body).keys(), (node, i) => [node, i]))
      : undefined;
  }

  get found(): Code {
    return this.slot(implicitVariable(this.body, 'found'));
  }

  get isProtected(): boolean {
    return this.enclosures.some((enclosure) => enclosure.isProtected);
  }

  /** The error that the innermost handler caught, if the code is inside one. */
  get caught(): Code | undefined {
    return this.enclosures.findLast((enclosure) => enclosure.caught)?.caught;
  }

  /** The local that holds a variable. */
  slot(variable: Variable): Code {
    let slot = this.slots.get(variable);
    if (!slot) {
      slot = this.locals.add(variable.name);
      this.slots.set(variable, slot);
    }
    return slot;
  }

  isUsed(variable: Variable): boolean {
    return this.slots.has(variable);
  }

  /**
   * The local that tracks ownership of an array variable's value: the variable owns its array while
   * the two are identical. Undefined unless the variable is an array that the body assigns to.
   */
  owner(variable: Variable): Code | undefined {
    if (!variable.isReassigned || this.cx.type(variable.type).kind !== 'array') return undefined;
    if (!this.owners.has(variable))
      this.owners.set(variable, this.locals.add(`owned_${variable.name}`));
    return this.owners.get(variable);
  }

  /**
   * Code that ends these variables' ownership of their arrays, for when the values may be kept
   * elsewhere. Each piece is an expression followed by a comma.
   */
  disown(variables: readonly Variable[]): Code[] {
    return variables.flatMap((variable) => {
      const owner = this.owner(variable);
      return owner ? [js`${owner} = undefined, `] : [];
    });
  }

  /**
   * Evaluates `code`, and then ends the ownership of each variable for which `isKept` holds. That is
   * given the test of whether the undo log has grown meanwhile.
   */
  disowningAfter(
    code: Code,
    variables: readonly Variable[],
    isKept: (variable: Variable, hadEffects: Code) => Code,
  ): Code {
    const owning = variables.filter((variable) => this.owner(variable));
    if (owning.length === 0) return code;
    const mark = this.locals.add('mark');
    const result = this.locals.add('result');
    const length = js`${this.connection}.transaction.undoLength`;
    const releases = owning.map(
      (variable) =>
        js`${isKept(variable, js`${length} !== ${mark}`)} && (${this.owner(variable)} = undefined), `,
    );
    return js`(${mark} = ${length}, ${result} = ${code}, ${releases}${result})`;
  }

  /** The list of values that a site takes. */
  valuesFor(sql: Sql): Code {
    return objectArray(
      this.locals,
      variablesOf(sql).map((variable) => this.slot(variable)),
    );
  }

  /** Generates `work` as part of a statement, or of some other phase that CONTEXT has words for. */
  during<T>(phase: Statement | Phase, work: () => T): T {
    const outer = this.phase;
    this.phase =
      'kind' in phase ? { text: ` line ${phase.line} at ${statementName(phase)}` } : phase;
    const result = work();
    this.phase = outer;
    return result;
  }

  /** An expression that records the current place in the frame, for the CONTEXT of an error. */
  at({ start, end }: SourceRange, expression?: Sql): Code {
    this.places.push({ ...this.phase, start, end, expression });
    return js`${this.frame}.at = ${this.places.length - 1}`;
  }

  inside<T>(enclosure: Enclosure, work: () => T): T {
    this.enclosures.push(enclosure);
    const result = work();
    this.enclosures.pop();
    return result;
  }

  /** What a jump must do on its way out of every enclosure but the first `kept`. */
  leaving(kept: number): Code[] {
    return this.enclosures
      .slice(kept)
      .flatMap(({ leave }) => (leave ? [leave] : []))
      .reverse();
  }

  /** A statement that increments a node's counter. Undefined unless coverage is being measured. */
  count(node: object): Code | undefined {
    const point = this.points?.get(node);
    return point === undefined ? undefined : js`${this.counters}[${point}]++;`;
  }

  /** As `Emitter.tick`, at a place that CONTEXT can name. */
  tick(range: SourceRange): Code {
    return js`${this.at(range)}; ${this.connection}.tick();`;
  }

  /** A run-time test of whether the guard still holds, so that inlined code may be used. */
  get isFresh(): Code {
    const guard = constant(this.guard);
    return js`(${this.connection}.epoch === ${guard}.epoch || ${guard}.holds(${this.connection}))`;
  }
}

/** The parser declares FOUND in every body, and NEW and OLD in that of a trigger function. */
function implicitVariable(body: Body, variableName: 'found' | 'new' | 'old'): Variable {
  return body.implicit.get(variableName)!;
}

export function variablesOf(sql: Sql): readonly Variable[] {
  return validSyntaxOf(sql)?.variables ?? [];
}

import type { Catalog } from '../catalog/catalog.js';
import type { Relation } from '../catalog/relations.js';
import { objectArray } from '../codegen/arrays.js';
import { join, js, name, Remark, type Code, type Name } from '../codegen/code.js';
import { isCodeWatched } from '../codegen/compile.js';
import { Locals } from '../codegen/locals.js';
import type { ModificationPlan, Plan, Subplan } from '../plan/plan.js';
import type { Parameter } from '../tree/expression.js';
import type { LiteralSheet } from '../tree/open-literals.js';
import type { SourceId } from '../tree/query.js';
import type { ExecutionContext } from './context.js';

/** JavaScript for one SQL value. */
export interface Emitted {
  readonly code: Code;
  readonly nullable: boolean;
  /** Whether the code is a variable or literal, which may be repeated. */
  readonly simple?: boolean;
}

/** Emits the code for one output row. `row` is `undefined` for a write without RETURNING. */
export type RowConsumer = (row: Code | undefined) => Code;

/** `produceWith` emits the node around whatever code it is given for each tuple. */
export type Instrument = (plan: Plan, body: Code, produceWith: (body: Code) => Code) => Code;

type WriteProducer = (e: Emitter, plan: ModificationPlan, consume: RowConsumer) => Code;

function refuseWrite(): never {
  throw new Error('planning left a write outside a statement that can run one');
}

const OR = js` || `;

/** The state of generating one function, with the functions nested in it. */
export class Emitter {
  /** The names of the generated function's own arguments. */
  readonly parameters = name('parameters');
  readonly writes = name('writes');
  readonly snapshot = name('snapshot');
  /** What a `Placeholder` node stands for just now. See `withPlaceholder`. */
  placeholder: Emitted | undefined = undefined;
  /**
   * Emits an INSERT, UPDATE, DELETE or MERGE, which a WITH query may be too. Only a whole statement
   * can write, so `executable.ts` supplies this and the operators need not know of `writes/`.
   */
  produceWrite: WriteProducer = refuseWrite;
  /** The open literals that come with the parameters. */
  literals: LiteralSheet | undefined = undefined;
  readonly mergeAction = name('mergeAction');
  /** The location that WHERE CURRENT OF stands for. */
  readonly currentRow = name('currentRow');
  /** Whether the function is a statement's, whose parameters do not change while it runs. */
  isStatement = false;
  /** The plans of the subqueries in the expressions that are to be emitted. */
  subplans: readonly Subplan[] = [];
  /** The variables for the values that the statement computes as it starts. */
  readonly earlyValues: Code[] = [];
  /** Throws for the first part of the plan that cannot run. See `refusalAtStart`. */
  refusal: Code | undefined = undefined;
  hasConstantCondition = false;
  /** For EXPLAIN ANALYZE: given each node's code, adds what counts and times it. */
  instrument: Instrument | undefined = undefined;
  private readonly outermost: Locals;
  private readonly statementVariables = new Map<object, Code>();
  private readonly rows = new Map<SourceId, Name>();
  private readonly columnNames = new Map<SourceId, readonly { readonly name: string }[]>();

  constructor(
    /** The connection that is compiling. The code must not hold on to it. */
    readonly cx: ExecutionContext,
    /** The variable that will hold the running connection. */
    readonly context: Code = name('cx'),
    public locals = new Locals(),
    readonly parameter = (node: Parameter): Emitted => ({
      code: js`${this.parameters}[${node.index}]`,
      nullable: true,
    }),
  ) {
    this.outermost = locals;
  }

  /**
   * PostgreSQL fails as a statement starts, even if it would never reach the part at fault, unless
   * a constant condition has removed that part from its plan.
   */
  get refusalAtStart(): Code | undefined {
    return this.hasConstantCondition ? undefined : this.refusal;
  }

  get catalog(): Catalog {
    return this.cx.catalog;
  }

  /**
   * The variable that holds a source's current row. Each stage that produces the row declares it
   * afresh.
   */
  row(source: SourceId): Name {
    let variable = this.rows.get(source);
    if (!variable) {
      variable = name(source < 0 ? 'location' : 'row');
      this.rows.set(source, variable);
    }
    return variable;
  }

  /** Gives readable code the names of a source and of its columns. */
  describeRow(source: SourceId, relation: Pick<Relation, 'name' | 'columns'>): void {
    if (!isCodeWatched()) return;
    this.row(source).hint = `${relation.name}_row`;
    this.columnNames.set(source, relation.columns);
  }

  column(source: SourceId, index: number): Code {
    const read = js`${this.row(source)}[${index}]`;
    return isCodeWatched() ? js`${read}${this.columnRemark(source, index)}` : read;
  }

  /** The name is looked up late: a column is often emitted before the scan that describes it. */
  private columnRemark(source: SourceId, index: number): Code {
    return new Remark('inline', () => this.columnNames.get(source)?.[index].name);
  }

  /**
   * The body of a nested function, which has its own scratch variables so that outer ones stay in
   * registers.
   */
  nested(build: () => Code): Code {
    const outer = this.locals;
    this.locals = new Locals();
    const body = build();
    const declared = js`${this.locals.declaration()} ${body}`;
    this.locals = outer;
    return declared;
  }

  withPlaceholder<T>(placeholder: Emitted, build: () => T): T {
    const outer = this.placeholder;
    this.placeholder = placeholder;
    const result = build();
    this.placeholder = outer;
    return result;
  }

  /**
   * A variable that starts out `undefined` and lasts for the statement. Calls with the same `owner`
   * get the same variable.
   */
  statementVariable(owner: object = {}): Code {
    let variable = this.statementVariables.get(owner);
    if (!variable) {
      variable = this.outermost.add('kept');
      this.statementVariables.set(owner, variable);
    }
    return variable;
  }

  /**
   * Puts a value in a variable, so that it can be used twice. `setup` must run first; it ends in a
   * comma.
   */
  bind(value: Emitted): { setup: Code; value: Emitted } {
    if (value.simple) return { setup: js``, value };
    const local = this.locals.add();
    return {
      setup: js`${local} = ${value.code}, `,
      value: { code: local, nullable: value.nullable, simple: true },
    };
  }

  /**
   * Evaluates all the values in order, and gives `onNull` if any is null, or else `result`.
   * `mayBeNull` says whether `result` itself can be null.
   */
  strictly(
    values: readonly Emitted[],
    result: (args: Code[]) => Code,
    mayBeNull = false,
    onNull = js`null`,
  ): Emitted {
    const setups: Code[] = [];
    const args: Code[] = [];
    const tests: Code[] = [];
    for (let i = 0; i < values.length; i++) {
      const { code, nullable: mayBeMissing, simple } = values[i];
      const arg = simple ? code : this.locals.add();
      if (!simple) setups.push(js`${arg} = ${code}, `);
      if (mayBeMissing) tests.push(js`${arg} === null`);
      args.push(arg);
    }
    if (tests.length === 0) return { code: js`(${setups}(${result(args)}))`, nullable: mayBeNull };
    return {
      code: js`(${setups}${join(tests, OR)} ? ${onNull} : (${result(args)}))`,
      nullable: true,
    };
  }

  array(items: readonly Code[]): Code {
    return objectArray(this.locals, items);
  }

  /**
   * Where timeouts and cancelling take effect. It is a call, which V8 inlines, because a rarely
   * taken branch written out in each loop would cost a deoptimisation the first time that each was
   * taken.
   */
  tick(): Code {
    return js`${this.context}.tick();`;
  }
}

export function nullable(code: Code): Emitted {
  return { code, nullable: true };
}

export function nonNull(code: Code): Emitted {
  return { code, nullable: false };
}

export function variable(code: Code): Emitted {
  return { code, nullable: true, simple: true };
}

import { Catalog } from '../catalog/catalog.js';
import type { Relation } from '../catalog/relations.js';
import { objectArray } from '../codegen/arrays.js';
import { join, js, name, Remark, type Code, type Name } from '../codegen/code.js';
import { isCodeWatched } from '../codegen/compile.js';
import { Locals } from '../codegen/locals.js';
import type { Planner } from '../plan/planner.js';
import type { Parameter } from '../tree/expression.js';
import type { LiteralSheet } from '../tree/open-literals.js';
import type { SourceId } from '../tree/query.js';
import { freeSources } from '../tree/walk.js';
import type { ExecutionContext } from './context.js';

/** JavaScript for one SQL value. */
export interface Emitted {
  readonly code: Code;
  readonly nullable: boolean;
  /** Whether the code is a variable or literal, which may be repeated. */
  readonly simple?: boolean;
}

const OR = js` || `;

/** The state of generating one function, with the functions nested in it. */
export class Emitter {
  /** The names of the generated function's own arguments. */
  readonly parameters = name('parameters');
  readonly writes = name('writes');
  readonly snapshot = name('snapshot');
  placeholder: Emitted | undefined = undefined;
  /** The open literals that come with the parameters. */
  literals: LiteralSheet | undefined = undefined;
  readonly mergeAction = name('mergeAction');
  /** The location that WHERE CURRENT OF stands for. */
  readonly currentRow = name('currentRow');
  /** The WITH queries that give the same rows throughout the statement. */
  readonly fixedCtes = new Set<SourceId>();
  private readonly outermost: Locals;
  private readonly statementVariables = new Map<object, Code>();
  private readonly rows = new Map<SourceId, Name>();
  private readonly columnNames = new Map<SourceId, readonly { readonly name: string }[]>();

  constructor(
    /** The connection that is compiling. The code must not hold on to it. */
    readonly cx: ExecutionContext,
    readonly planner: Planner = { cx, located: new Set() },
    /** The connection that will be running. */
    readonly context: Code = name('cx'),
    public locals = new Locals(),
    readonly parameter = (node: Parameter): Emitted => ({
      code: js`${this.parameters}[${node.index}]`,
      nullable: true,
    }),
  ) {
    this.outermost = locals;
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

  /** A column is often read before the scan that describes it is emitted. */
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
   * Whether a tree reads no row from outside itself, so that its result can be kept for the whole
   * statement.
   */
  isFixed(tree: unknown, own?: SourceId): boolean {
    return [...freeSources(tree)].every((source) => source === own || this.fixedCtes.has(source));
  }

  /**
   * A variable that starts out undefined and lasts for the statement. Each `owner` has only one.
   */
  statementVariable(owner: object = {}): Code {
    if (!this.statementVariables.has(owner))
      this.statementVariables.set(owner, this.outermost.add('kept'));
    return this.statementVariables.get(owner)!;
  }

  /** Makes a value repeatable. `setup`, which ends in a comma, must run first. */
  bind(value: Emitted): { setup: Code; value: Emitted } {
    if (value.simple) return { setup: js``, value };
    const local = this.locals.add();
    return {
      setup: js`${local} = ${value.code}, `,
      value: { code: local, nullable: value.nullable, simple: true },
    };
  }

  /** Evaluates all the values, in order, and then gives null if any is null. */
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

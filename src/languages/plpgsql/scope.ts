import type { Label, Variable } from './ast.js';

export interface Resolution {
  readonly variable: Variable;
  /**
   * How many of the names led to the variable: two if the first was a label. The next one names a
   * field.
   */
  readonly used: number;
}

/**
 * The names visible at one point of a body. A scope is immutable (`declare` returns a new one), so
 * embedded SQL can keep the scope in which it was written.
 */
export class Scope {
  private constructor(
    readonly label: Label,
    readonly outer: Scope | undefined,
    private readonly declared: Declared | undefined,
  ) {}

  static of(routineName: string): Scope {
    return new Scope({ name: routineName, of: 'routine' }, undefined, undefined);
  }

  enter(label: Label): Scope {
    return new Scope(label, this, undefined);
  }

  declare(name: string, variable: Variable): Scope {
    return new Scope(this.label, this.outer, { name, variable, earlier: this.declared });
  }

  /** Looks in the innermost block alone. */
  own(name: string): Variable | undefined {
    let entry = this.declared;
    while (entry && entry.name !== name) entry = entry.earlier;
    return entry?.variable;
  }

  /**
   * A name that is followed by another must be a record or a label, so `t.x` passes over a scalar
   * called `t`.
   */
  resolve(names: readonly string[]): Resolution | undefined {
    const direct = this.own(names[0]);
    if (direct && (names.length === 1 || direct.isRecord)) return { variable: direct, used: 1 };
    const labelled =
      names.length > 1 && this.label.name === names[0] ? this.own(names[1]) : undefined;
    if (labelled && (names.length === 2 || labelled.isRecord))
      return { variable: labelled, used: 2 };
    return this.outer?.resolve(names);
  }

  findLabel(test: (label: Label) => boolean): Label | undefined {
    return test(this.label) ? this.label : this.outer?.findLabel(test);
  }
}

interface Declared {
  readonly name: string;
  readonly variable: Variable;
  readonly earlier: Declared | undefined;
}

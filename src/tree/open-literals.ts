/*
 * Tests send the same statement again and again with other literals, and compiling it costs many
 * times as much as running it. So a statement is compiled with its literals *open*: each is an
 * ordinary constant to the analyser and the planner, except that reading its value *pins* it. The
 * plan then does for any text whose pinned literals are the same, because every decision behind it
 * would come out the same. What is left open, the generated code reads from its parameters.
 */
import type { Environment } from '../types/environment.js';
import type { Oid, Value } from '../types/value.js';
import type { Constant, Expression } from './expression.js';

/**
 * Computes one value from others. It is given the running connection, and must not hold on to the
 * connection that compiled it.
 */
export type Computation = (cx: never, ...operands: Value[]) => Value;

export interface LiteralStep {
  readonly slot: number;
  readonly operands: readonly number[];
  readonly compute: Computation;
}

/** What is known of a constant apart from its value. */
export type ConstantTraits = Omit<Constant, 'kind' | 'value'>;

/** A literal as it was cut out of the text. */
export interface WrittenLiteral {
  /** Its position among the text's literals. */
  readonly number: number;
  readonly text: string;
  /** Whether the parser has made the minus sign before it a part of it. */
  readonly isNegated: boolean;
}

/**
 * One statement's open literals, and the steps that turn their texts into the values that its code
 * reads.
 */
export class LiteralSheet {
  /**
   * The statement's parameters come first, then the literals' texts, then what is computed from
   * those.
   */
  readonly slots: Value[];
  readonly steps: LiteralStep[] = [];
  /** The numbers of the literals that have become constants in the tree. */
  readonly opened = new Set<number>();
  /** The numbers of the literals whose values have been read. */
  readonly pinned = new Set<number>();
  /** Once the plan is shared, it is too late to depend on a value. */
  isSealed = false;

  constructor(
    readonly firstText: number,
    texts: readonly string[],
    readonly byLocation: ReadonlyMap<number, WrittenLiteral>,
  ) {
    this.slots = [...new Array<Value>(firstText).fill(null), ...texts];
  }

  /** A literal as an open constant of type `unknown`, whose value is its text. */
  open({ number }: WrittenLiteral, traits: ConstantTraits): OpenConstant {
    this.opened.add(number);
    return new OpenConstant(traits, this, this.firstText + number, [number]);
  }

  pinAll(): void {
    for (const number of this.opened) this.pinned.add(number);
  }

  add(value: Value): number {
    this.slots.push(value);
    return this.slots.length - 1;
  }
}

/** A constant whose value comes from open literals. It is never null. */
export class OpenConstant implements Constant {
  /** `value` is an own property, so that copying the node with a spread pins it too. */
  static readonly #VALUE: PropertyDescriptor = {
    enumerable: true,
    get(this: OpenConstant): Value {
      return this.#pin();
    },
  };

  readonly kind = 'constant';
  readonly type: Oid;
  readonly typmod: number;
  readonly location: number | undefined;
  readonly collation: Oid | undefined;
  declare readonly value: Value;
  readonly #sheet: LiteralSheet;
  readonly #slot: number;
  /** The numbers of the literals that it comes from. */
  readonly #literals: readonly number[];

  constructor(
    traits: ConstantTraits,
    sheet: LiteralSheet,
    slot: number,
    literals: readonly number[],
  ) {
    this.type = traits.type;
    this.typmod = traits.typmod;
    this.location = traits.location;
    this.collation = traits.collation;
    this.#sheet = sheet;
    this.#slot = slot;
    this.#literals = literals;
    Object.defineProperty(this, 'value', OpenConstant.#VALUE);
  }

  /**
   * The constant's position among the parameters of code that is compiled for `sheet`, or
   * `undefined` if it belongs to another sheet.
   */
  slotIn(sheet: LiteralSheet | undefined): number | undefined {
    return sheet === this.#sheet ? this.#slot : undefined;
  }

  /**
   * Computes a constant from others without pinning them. The result is open if any operand is,
   * unless it is null or the sheet is sealed: then the operands are pinned after all.
   */
  static derive(
    cx: Environment,
    traits: ConstantTraits,
    operands: readonly Constant[],
    compute: Computation,
  ): Constant {
    const open = operands.filter((operand) => operand instanceof OpenConstant);
    const peek = (operand: Constant): Value =>
      operand instanceof OpenConstant ? operand.#sheet.slots[operand.#slot] : operand.value;
    const value = compute(cx as never, ...operands.map(peek));
    if (open.length === 0 || value === null || open[0].#sheet.isSealed) {
      for (const operand of open) operand.#pin();
      return { kind: 'constant', ...traits, value };
    }
    const sheet = open[0].#sheet;
    const slotOf = (operand: Constant): number =>
      operand instanceof OpenConstant ? operand.#slot : sheet.add(operand.value);
    const step = { operands: operands.map(slotOf), slot: sheet.add(value), compute };
    sheet.steps.push(step);
    const literals = open.flatMap((operand) => operand.#literals);
    return new OpenConstant(traits, sheet, step.slot, literals);
  }

  #pin(): Value {
    const { pinned, isSealed, slots } = this.#sheet;
    if (isSealed && !this.#literals.every((number) => pinned.has(number)))
      throw new Error('a shared plan looked at a literal that it had left open');
    for (const number of this.#literals) pinned.add(number);
    return slots[this.#slot];
  }
}

/** Tests for a null constant without pinning an open literal. */
export function isNullConstant(node: Expression): boolean {
  return node.kind === 'constant' && !(node instanceof OpenConstant) && node.value === null;
}

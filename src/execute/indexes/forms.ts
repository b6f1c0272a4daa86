/*
 * Runs the searches of `plan/access/scan.ts` over the indexes of `storage/indexes/`.
 *
 * This file gives each index of the catalog its forms, which say what to store for a row. A search
 * is compiled into a finder (`finders.ts`), which gives positions for the scan's loop to read.
 * `pruning.ts` and `partition-reader.ts` do the same across partitions.
 */
import { collationOf } from '../../analyze/properties.js';
import { classTerms } from '../../catalog/index-methods.js';
import type { Index } from '../../catalog/relations.js';
import { bare, classedKey, relabelled } from '../../plan/access/keys.js';
import type { KeyPart } from '../../plan/access/scan.js';
import type { Heap } from '../../storage/heap.js';
import type { FormIdentity } from '../../storage/indexes/heap-index.js';
import type { Expression } from '../../tree/expression.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import { isIndexable } from '../../types/unsupported-types.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { NO_ROWS } from '../runtime/rows.js';
import { guardedBy } from '../sharing/guarded.js';
import { IndexRules } from './index-rules.js';
import { columnsOfKeys, type CompiledKey } from './key-readers.js';
import { ExtentForm, TermForm } from './operator-forms.js';
import { SortedForm } from './sorted-form.js';

/** The forms of one index. Each is made when it is first asked for, and holds no rows itself. */
export class IndexForms {
  readonly keys: readonly CompiledKey[];
  private readonly covers: CompiledExpression | undefined;
  /** The numbers of the keys that have an order. No search uses the others, so none is computed. */
  private readonly sortable: readonly number[];
  /** For a B-tree on expressions: the lookup by all its keys. */
  private readonly computed: IndexRules | undefined;
  /** ALTER TABLE may change these in place, and a rollback change them back. */
  private readonly orderings: string;
  private readonly made = new Map<string, unknown>();

  constructor(
    cx: ExecutionContext,
    readonly index: Index,
  ) {
    this.keys = index.keys.map(({ expression, operatorClass }) =>
      compileKey(cx, classedKey(expression, operatorClass)),
    );
    this.covers = index.predicate && compileExpression(cx, index.predicate);
    this.orderings = this.keys
      .map(({ expression }) => `${expression.type}.${collationOf(cx.catalog, expression)}`)
      .join();
    this.sortable = this.keys.flatMap(({ expression }, i) =>
      isIndexable(cx.type(expression.type)) ? [i] : [],
    );
    const isKept = index.method === 'btree' && this.sortable.length === this.keys.length;
    this.computed = isKept && !columnsOfKeys(this.keys) ? this.lookup(cx) : undefined;
  }

  /** For looking up some of the keys, or all, by equality. */
  lookup(
    { catalog }: ExecutionContext,
    numbers: readonly number[] = this.keys.map((_, i) => i),
  ): IndexRules {
    const keys = numbers.map((number) => this.keys[number]);
    return this.form(
      `keys ${numbers}`,
      (identity) => new IndexRules(catalog, identity, keys, this.covers),
    );
  }

  sorted({ catalog }: ExecutionContext, parts: readonly KeyPart[]): SortedForm {
    const name = parts.map((part) =>
      [part.key, +part.descending, +part.nullsFirst, +!!part.byCodePoint].join('.'),
    );
    const keys = parts.map(({ key, descending, nullsFirst, byCodePoint }) => {
      const { expression, read } = this.keys[key];
      return {
        expression: byCodePoint ? inCodePointOrder(expression) : expression,
        read,
        descending,
        nullsFirst,
      };
    });
    return this.form(
      `sorted ${name}`,
      (identity) => new SortedForm(catalog, identity, keys, this.covers),
    );
  }

  /** `undefined` if the key's values have no terms. */
  terms({ catalog }: ExecutionContext, number: number): TermForm | undefined {
    const key = this.keys[number];
    const termsOf =
      classTerms(catalog, this.index.keys[number].operatorClass)?.of ??
      baseOf(catalog.type(key.expression.type)).terms;
    return (
      termsOf &&
      this.form(`terms ${number}`, (identity) => new TermForm(identity, key, termsOf, this.covers))
    );
  }

  /** The extents of one key, kept apart for each value of the keys `equal`. */
  extents(
    { catalog }: ExecutionContext,
    number: number,
    equal: readonly number[],
  ): ExtentForm | undefined {
    const key = this.keys[number];
    const { extents } = baseOf(catalog.type(key.expression.type));
    const group = equal.map((each) => this.keys[each]);
    const make = (identity: FormIdentity): ExtentForm | undefined =>
      extents && new ExtentForm(catalog, identity, group, key, extents, this.covers);
    return this.form(`extents ${number} ${equal}`, make);
  }

  /**
   * Computes the keys of a stored row, since their errors must come when it is written. Computed keys
   * are kept if they can be, so that a search need not compute them again.
   */
  admit(cx: ExecutionContext, heap: Heap, row: Row): void {
    if (this.computed) this.computed.catchUp(cx, heap);
    else if (!this.covers || this.covers(cx, NO_ROWS, row))
      for (const number of this.sortable) this.keys[number].read(cx, NO_ROWS, row);
  }

  private form<Form>(label: string, make: (identity: FormIdentity) => Form): Form {
    if (!this.made.has(label)) {
      const { oid, fileNode: generation = oid } = this.index;
      this.made.set(
        label,
        make({ oid, generation, name: `${oid} ${generation} ${this.orderings} ${label}` }),
      );
    }
    return this.made.get(label) as Form;
  }
}

/** An index that the catalog does not list, which belongs to the object `oid`. */
export function unlistedIndex(
  cx: ExecutionContext,
  oid: Oid,
  keys: readonly Expression[],
  covers?: CompiledExpression,
): IndexRules {
  const identity = { oid, generation: oid, name: `${oid}` };
  return new IndexRules(
    cx.catalog,
    identity,
    keys.map((key) => compileKey(cx, key)),
    covers,
  );
}

function compileKey(cx: ExecutionContext, expression: Expression): CompiledKey {
  return { expression, read: compileExpression(cx, bare(expression)) };
}

function inCodePointOrder(key: Expression): Expression {
  const arg = relabelled(key, TYPE.text);
  return { kind: 'collate', arg, collation: COLLATION.c, type: arg.type, typmod: arg.typmod };
}

export const formsOf = guardedBy((cx, index: Index) => new IndexForms(cx, index));

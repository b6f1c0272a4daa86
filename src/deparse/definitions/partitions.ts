import { valueOrder } from '../../catalog/expression-collations.js';
import { compareRangeBounds } from '../../catalog/partition-order.js';
import { partitionAncestors } from '../../catalog/partitions.js';
import type { PartitionBound, RangeBound, Table } from '../../catalog/relations.js';
import { constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { compareParts } from '../../types/compound.js';
import { TYPE } from '../../types/oids.js';
import type { Value } from '../../types/value.js';
import { expressionText, keyDefinition, literalText } from '../index.js';
import type { DeparseContext } from '../printer.js';
import { collateClause, operatorClassName, withoutCollation } from './indexes.js';

/** What follows PARTITION BY. */
export function partitionKeyText(cx: DeparseContext, table: Table): string {
  const { strategy, keys, operatorClasses } = table.partitionKey!;
  const parts = keys.map(
    (key, at) =>
      keyDefinition(cx, key, table, false) +
      collateClause(cx, key) +
      (operatorClasses[at] ? ` ${operatorClassName(cx, operatorClasses[at])}` : ''),
  );
  return `${strategy.toUpperCase()} (${parts.join(', ')})`;
}

function parentOf({ catalog }: DeparseContext, partition: Table): Table {
  return catalog.get('relation', partition.partitionOf!.parent) as Table;
}

export function partitionBoundText(cx: DeparseContext, partition: Table): string {
  const { bound } = partition.partitionOf!;
  const { keys } = parentOf(cx, partition).partitionKey!;
  const literal = (value: Value, at: number): string =>
    literalText(cx, constantOf(keys[at].type, value));
  const range = (parts: RangeBound): string =>
    parts
      .map((part, at) => (typeof part === 'string' ? part.toUpperCase() : literal(part.value, at)))
      .join(', ');
  switch (bound.strategy) {
    case 'default':
      return 'DEFAULT';
    case 'list':
      return `FOR VALUES IN (${bound.values.map((value) => literal(value, 0)).join(', ')})`;
    case 'range':
      return `FOR VALUES FROM (${range(bound.from)}) TO (${range(bound.to)})`;
    case 'hash':
      return `FOR VALUES WITH (modulus ${bound.modulus}, remainder ${bound.remainder})`;
  }
}

function joined(conditions: readonly string[], operator: 'AND' | 'OR'): string {
  return conditions.length === 1 ? conditions[0] : `(${conditions.join(` ${operator} `)})`;
}

/** Writes conditions on the keys of one partitioned table. */
class KeyConditions {
  private readonly keys: readonly Expression[];

  constructor(
    private readonly cx: DeparseContext,
    private readonly parent: Table,
  ) {
    this.keys = parent.partitionKey!.keys;
  }

  /** The conditions that together hold for just the rows within the bound. */
  of(bound: PartitionBound): string[] {
    switch (bound.strategy) {
      case 'hash': {
        const keys = this.keys.map((_, at) => this.key(at)).join(', ');
        return [
          `satisfies_hash_partition('${this.parent.oid}'::oid, ${bound.modulus}, ${bound.remainder}, ${keys})`,
        ];
      }
      case 'list':
        return this.among(bound.values);
      case 'range':
        return [...this.notNull(), ...this.between(bound.from, bound.to)];
      case 'default':
        return this.outsideOthers();
    }
  }

  private key(at: number): string {
    return expressionText(this.cx, withoutCollation(this.keys[at]), { relation: this.parent });
  }

  private compared(at: number, operator: string, operand: string): string {
    return `(${this.keys[at].type === TYPE.varchar ? `(${this.key(at)})::text` : this.key(at)} ${operator} ${operand})`;
  }

  private constant(at: number, value: Value): string {
    return expressionText(this.cx, constantOf(this.keys[at].type, value, this.keys[at].typmod));
  }

  private notNull(): string[] {
    return this.keys.map((_, at) => `(${this.key(at)} IS NOT NULL)`);
  }

  private among(values: readonly Value[]): string[] {
    const constants = values
      .filter((value) => value !== null)
      .map((value) => this.constant(0, value));
    const operand = constants.length > 1 ? `ANY (ARRAY[${constants.join(', ')}])` : constants.at(0);
    const matches = operand === undefined ? [] : [this.compared(0, '=', operand)];
    return values.includes(null)
      ? [joined([`(${this.key(0)} IS NULL)`, ...matches], 'OR')]
      : [...this.notNull(), ...matches];
  }

  private between(from: RangeBound, to: RangeBound): string[] {
    const valueAt = (bound: RangeBound, at: number): string | undefined => {
      const part = bound.at(at);
      return typeof part === 'object' ? this.constant(at, part.value) : undefined;
    };
    let first = 0;
    const conditions: string[] = [];
    // Leading keys on which both bounds agree can have only that value.
    for (; ; first++) {
      const value = valueAt(from, first);
      if (value === undefined || value !== valueAt(to, first)) break;
      conditions.push(this.compared(first, '=', value));
    }
    for (const [bound, side] of [
      [from, '>'],
      [to, '<'],
    ] as const) {
      const arms: string[] = [];
      const tied: string[] = [];
      for (let at = first; ; at++) {
        const value = valueAt(bound, at);
        if (value === undefined) break;
        const next = bound.at(at + 1);
        const inclusive =
          side === '>' ? next === undefined || next === 'minvalue' : next === 'maxvalue';
        arms.push(
          joined([...tied, this.compared(at, inclusive ? `${side}=` : side, value)], 'AND'),
        );
        tied.push(this.compared(at, '=', value));
      }
      if (arms.length > 0) conditions.push(joined(arms, 'OR'));
    }
    return conditions;
  }

  private outsideOthers(): string[] {
    const orders = this.keys.map((key) => valueOrder(this.cx.catalog, key));
    const bounds = this.cx.catalog
      .partitionsOf(this.parent.oid)
      .map(({ partitionOf }) => partitionOf!.bound);
    const values = bounds.flatMap((bound) => (bound.strategy === 'list' ? bound.values : []));
    if (values.length > 0)
      return [
        `(NOT ${joined(this.among(values.sort((a, b) => compareParts(orders[0], a, b))), 'AND')})`,
      ];
    const ranges = bounds
      .filter((bound) => bound.strategy === 'range')
      .sort((a, b) => compareRangeBounds(orders, a.from, b.from));
    if (ranges.length === 0) return [];
    const within = ranges
      .map(({ from, to }) => this.between(from, to))
      .map((each) => (each.length > 0 ? joined(each, 'AND') : 'true'));
    return [`(NOT ${joined([...this.notNull(), joined(within, 'OR')], 'AND')})`];
  }
}

/**
 * The condition that a partition's bounds, and its ancestors', put on its rows. Returns `undefined`
 * if they allow any row.
 */
export function partitionConstraintText(cx: DeparseContext, partition: Table): string | undefined {
  const conditions = [partition, ...partitionAncestors(cx.catalog, partition)]
    .filter(({ partitionOf }) => partitionOf)
    .reverse()
    .flatMap((table) => new KeyConditions(cx, parentOf(cx, table)).of(table.partitionOf!.bound));
  return conditions.length > 0 ? joined(conditions, 'AND') : undefined;
}

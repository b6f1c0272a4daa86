import { coerce } from '../../analyze/coerce.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import type { PartitionBound, RangeBound, Table } from '../../catalog/relations.js';
import { keyDefinition } from '../../deparse/index.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { evaluate } from '../../execute/evaluate.js';
import {
  locationOf,
  nodeAs,
  someNode,
  stringsOf,
  type Node,
  type PartitionBoundSpec,
} from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import { sameTree } from '../../tree/walk.js';
import type { Value } from '../../types/value.js';
import { keyColumn } from '../relations/stored-expressions.js';

const STRATEGY_CODES = { list: 'l', range: 'r', hash: 'h' } as const;

function badBound(message: string, location?: number): SqlError {
  return sqlError('invalid_table_definition', message, { location });
}

/** Where a bound's value was written: the leftmost location in its parse tree. */
export function writtenAt(node: Node | undefined): number | undefined {
  let start: number | undefined;
  someNode(node, (each) => {
    const { location } = each as { location?: number };
    if (location !== undefined && location >= 0) start = Math.min(start ?? location, location);
    return false;
  });
  return start;
}

export function analyzeBound(
  cx: ExecutionContext,
  parent: Table,
  node: PartitionBoundSpec,
): PartitionBound {
  const { strategy, keys } = parent.partitionKey!;
  if (node.is_default) {
    if (strategy === 'hash')
      throw badBound('a hash-partitioned table may not have a default partition');
    return { strategy: 'default' };
  }
  if (node.strategy !== STRATEGY_CODES[strategy])
    throw badBound(`invalid bound specification for a ${strategy} partition`, locationOf(node));
  if (strategy === 'list') {
    const values = node.listdatums!.map((each) => boundValue(cx, parent, keys[0], each));
    return {
      strategy,
      values: values.filter(
        (value, at) => values.findIndex((other) => sameTree(other, value)) === at,
      ),
    };
  }
  if (strategy === 'range') {
    const { lowerdatums = [], upperdatums = [] } = node;
    if (lowerdatums.length !== keys.length)
      throw badBound('FROM must specify exactly one value per partitioning column');
    if (upperdatums.length !== keys.length)
      throw badBound('TO must specify exactly one value per partitioning column');
    return {
      strategy,
      from: rangeBound(cx, parent, keys, lowerdatums),
      to: rangeBound(cx, parent, keys, upperdatums),
    };
  }
  const { modulus = 0, remainder = 0 } = node;
  if (modulus <= 0)
    throw badBound('modulus for hash partition must be an integer value greater than zero');
  if (remainder >= modulus)
    throw badBound('remainder for hash partition must be less than modulus');
  return { strategy, modulus, remainder };
}

function rangeBound(
  cx: ExecutionContext,
  parent: Table,
  keys: readonly Expression[],
  nodes: readonly Node[],
): RangeBound {
  const bound = nodes.map((node, at): RangeBound[number] => {
    const word = stringsOf(nodeAs(node, 'ColumnRef')?.fields).join('.');
    if (word === 'minvalue' || word === 'maxvalue') return word;
    const value = boundValue(cx, parent, keys[at], node);
    if (value === null)
      throw sqlError('invalid_object_definition', 'cannot specify NULL in range bound');
    return { value };
  });
  bound.forEach((part, at) => {
    const previous = bound[at - 1];
    if (typeof previous !== 'string' || part === previous) return;
    const word = previous.toUpperCase();
    throw sqlError('datatype_mismatch', `every bound following ${word} must also be ${word}`, {
      location: writtenAt(nodes[at]),
    });
  });
  return bound;
}

function boundValue(cx: ExecutionContext, parent: Table, key: Expression, node: Node): Value {
  const value = coerce(
    cx,
    analyzeExpression(cx, node, { clause: 'partition bound' }),
    key.type,
    key.typmod,
    'assignment',
  );
  if (value) return evaluate(cx, value);
  const column = keyColumn(key);
  const name = column === undefined ? keyDefinition(cx, key, parent) : parent.columns[column].name;
  throw sqlError(
    'datatype_mismatch',
    `specified value cannot be cast to type ${cx.typeName(key.type)} for column "${name}"`,
    { location: writtenAt(node) },
  );
}

import type { Catalog } from '../../catalog/catalog.js';
import type { Accumulator } from '../../catalog/native.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import { ascending } from '../../tree/build.js';
import type { AggregateCall, Expression, WindowCall } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import type { HashKey, Type } from '../../types/type.js';
import type { Datum, Row, Value } from '../../types/value.js';
import { compileRowOrder, hashKeyOf, sortOrder } from '../comparing.js';
import type { ExecutionContext } from '../context.js';
import { DistinctKeys } from '../runtime/distinct-keys.js';
import { rankersFor } from '../runtime/ranks.js';
import { emptyList } from '../runtime/row-list.js';
import { sortRows } from '../runtime/sort.js';
import { describeCall } from './binding.js';
import { Stepper } from './stepper.js';
import { userAccumulator } from './user-aggregates.js';

export interface BoundAggregate {
  readonly accumulator: Accumulator;
  /** What to pass to `step`. */
  readonly inputs: readonly Expression[];
  /** Whether a row is skipped if any of its inputs is null. */
  readonly strict: boolean;
  /** Whether a step only pushes the inputs onto the state, which generated code can do itself. */
  readonly collects?: boolean;
}

/** `moving` asks for a user's moving-aggregate functions (MSFUNC), for frames whose start moves. */
export function bindAggregate(
  cx: ExecutionContext,
  call: AggregateCall | WindowCall,
  moving = false,
): BoundAggregate {
  const { catalog } = cx;
  const routine = catalog.get('routine', call.routine);
  const {
    directArgs = [],
    orderBy = [],
    distinct = false,
    variadic = false,
  } = call.kind === 'aggregate' ? call : {};
  const sortOrders =
    routine.directParameters === undefined
      ? undefined
      : orderBy.map((key) => sortOrder(catalog, key));
  const args = [...directArgs, ...call.args];
  const { aggregate } = routine;
  let accumulator: Accumulator;
  if (aggregate) {
    requirePrivilege(catalog, cx.currentRole, routine, 'EXECUTE');
    const steps = (moving && aggregate.moving) || aggregate;
    accumulator = userAccumulator(cx, routine, steps, call, directArgs, sortOrders);
  } else {
    if (distinct && routine.name === 'count' && hasInfallibleKey(catalog.type(args[0].type)))
      return distinctCount(catalog, args[0]);
    accumulator = routine.accumulator!(
      describeCall(catalog, args, call.type, { sortOrders, variadic }),
    );
  }
  const plain = { accumulator, inputs: call.args, strict: !aggregate && routine.strict };
  return distinct || orderBy.length > 0 ? sorting(catalog, plain, orderBy, distinct) : plain;
}

/**
 * DISTINCT and ORDER BY keep a group's rows, and give them to the aggregate once they are in order.
 */
function sorting(
  catalog: Catalog,
  plain: BoundAggregate,
  orderBy: readonly SortKey[],
  distinct: boolean,
): BoundAggregate {
  const keys = [...orderBy, ...(distinct ? plain.inputs.map(ascending) : [])];
  const inputs = [...new Set([...plain.inputs, ...keys.map(({ expression }) => expression)])];
  const slotOf = (key: number): number => inputs.indexOf(keys[key].expression);
  const compare = compileRowOrder(catalog, keys, slotOf);
  const rankers = rankersFor(catalog, keys, slotOf);
  const argumentSlots = plain.inputs.map((input) => inputs.indexOf(input));
  const stepper = new Stepper(plain.accumulator, plain.strict, argumentSlots);
  // The rows lie end to end until their group is finished, so the garbage collector need not move
  // an array for each.
  const accumulator: Accumulator<Value[]> = {
    contextual: true,
    start: emptyList,
    step(values, _: ExecutionContext, ...row: Value[]) {
      values.push(...row);
      return values;
    },
    finish(values, cx: ExecutionContext, ...direct: Value[]) {
      const sorted = sortRows(cutIntoRows(values, inputs.length), compare, rankers);
      let state = stepper.start();
      for (let i = 0; i < sorted.length; i++) {
        if (!distinct || i === 0 || compare(sorted[i - 1], sorted[i]) !== 0)
          state = stepper.step(cx, state, sorted[i]);
      }
      return stepper.finish(cx, state, direct);
    },
  };
  return { accumulator, inputs, strict: false, collects: true };
}

function cutIntoRows(values: readonly Value[], width: number): Row[] {
  const rows = emptyList<Row>();
  for (let at = 0; at < values.length; at += width) rows.push(values.slice(at, at + width));
  return rows;
}

/** Hashing a container may fail on its contents, with a different error from sorting's. */
function hasInfallibleKey({ primitive, oid }: Type): boolean {
  return primitive === true || oid === TYPE.numeric;
}

/**
 * `count(DISTINCT x)` does not depend on order, so it hashes its values instead of sorting them.
 */
function distinctCount(catalog: Catalog, input: Expression): BoundAggregate {
  const keyOf = hashKeyOf(catalog, [input]);
  const accumulator: Accumulator<DistinctKeys> = {
    start: () => new DistinctKeys(),
    step: (keys, value: Datum) => keys.add(keyOf ? keyOf(value) : (value as HashKey)),
    finish: (keys) => keys.count(),
  };
  return { accumulator, inputs: [input], strict: true };
}

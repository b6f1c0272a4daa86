import type { Native } from '../catalog/native.js';
import type { Routine } from '../catalog/routines.js';
import { createHostFunction } from '../commands/routines/functions.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { withNewSnapshot } from '../execute/snapshots.js';
import { requireWritableTransaction } from '../execute/writes/api.js';
import { outputShape } from '../languages/outputs.js';
import { nodeAs } from '../syntax/nodes.js';
import { parseStatements } from '../syntax/parser.js';
import { TYPE } from '../types/oids.js';
import { baseOf, NO_TYPMOD, type Type } from '../types/type.js';
import { ArrayValue, RecordValue, type Shape, type Value } from '../types/value.js';
import { fromJavaScript } from './from-javascript.js';
import { engineError } from './reports.js';
import { converterFor } from './to-javascript.js';

export type HostImplementation = (...args: unknown[]) => unknown;

export function defineHostFunction(
  cx: ExecutionContext,
  signature: string,
  implementation: HostImplementation,
): void {
  const statements = parseStatements(`create or replace function ${signature}`);
  if (statements.length > 1)
    throw sqlError('syntax_error', 'a signature cannot have further statements after it');
  requireWritableTransaction(cx, 'CREATE FUNCTION');
  const node = nodeAs(statements[0].node, 'CreateFunctionStmt')!;
  withNewSnapshot(cx, () =>
    createHostFunction(cx, node, (routine) => nativeFor(routine, implementation)),
  );
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

function nativeFor(routine: Routine, implementation: HostImplementation): Native {
  if (routine.returns === TYPE.trigger)
    throw sqlError(
      'invalid_function_definition',
      'JavaScript functions cannot return type trigger',
    );
  return {
    bind({ argumentTypes, resultType, resultShape }) {
      const converters = argumentTypes.map(converterFor);
      const oids = argumentTypes.map(({ oid }) => oid);
      const run = (cx: ExecutionContext, ...args: Value[]): unknown => {
        const shape =
          resultType.oid === TYPE.record
            ? (outputShape(cx, routine, oids) ?? resultShape)
            : undefined;
        const toValue = (result: unknown): Value =>
          shape && isObject(result)
            ? recordOf(cx, result, shape)
            : resultValue(cx, result, resultType, NO_TYPMOD);
        try {
          const result = implementation(
            ...args.map((arg, i) => (arg === null ? null : converters[i](arg, cx))),
          );
          if (isPromise(result))
            throw new TypeError(`${routine.name} gave a promise, but must be synchronous`);
          if (!routine.returnsSet) return toValue(result);
          return Array.from(rowsOf(routine, result), (row) => {
            cx.tick();
            return toValue(onlyColumn(routine, row));
          });
        } catch (thrown) {
          throw engineError(thrown);
        }
      };
      return { run, contextual: true };
    },
  };
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function rowsOf({ name }: Routine, result: unknown): Iterable<unknown> {
  if (result === null || result === undefined) return [];
  if (isObject(result) && Symbol.iterator in result) return result as Iterable<unknown>;
  throw new TypeError(`${name} returns a set, so it must give an array or another iterable`);
}

/**
 * A table of one column returns that column's type, but its rows may be written as objects like any
 * other table's.
 */
function onlyColumn({ parameters, returns }: Routine, row: unknown): unknown {
  const name =
    returns === TYPE.record ? undefined : parameters.find(({ mode }) => mode === 'table')?.name;
  const isWrapped =
    name && isObject(row) && Object.hasOwn(row, name) && Object.keys(row).length === 1;
  return isWrapped ? Object.values(row)[0] : row;
}

/**
 * Converts a function's result as a parameter is converted, except that the type is known: anything
 * can be JSON, and an object or an array can be a row.
 */
function resultValue(cx: ExecutionContext, result: unknown, declared: Type, typmod: number): Value {
  const { oid, fields, element } = baseOf(declared);
  if (oid === TYPE.void) return '';
  if (result !== null && (oid === TYPE.json || oid === TYPE.jsonb))
    return fromJavaScript(JSON.stringify(result), declared, cx);
  let value: RecordValue | ArrayValue;
  if (fields && isObject(result)) value = recordOf(cx, result, { oid, fields });
  else if (element && Array.isArray(result) && (element.fields || element.name.startsWith('json')))
    value = ArrayValue.of(result.map((each) => resultValue(cx, each, element, typmod)));
  else return fromJavaScript(result, declared, cx, typmod);
  if (declared.kind === 'domain') cx.checkDomain(declared.oid, value);
  return value;
}

function recordOf(cx: ExecutionContext, row: object, shape: Shape): RecordValue {
  const live = shape.fields.filter(({ dropped }) => !dropped);
  if (Array.isArray(row) && row.length !== live.length)
    throw sqlError(
      'datatype_mismatch',
      `returned row has ${row.length} columns, but ${live.length} are expected`,
    );
  const given = new Map(
    Array.isArray(row) ? live.map(({ name }, i) => [name, row[i]]) : Object.entries(row),
  );
  const values = shape.fields.map(({ name, type, typmod, dropped }) =>
    dropped ? null : resultValue(cx, given.get(name), type, typmod),
  );
  return new RecordValue(shape, values);
}

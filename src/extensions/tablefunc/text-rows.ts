import type { Context } from '../../builtins/context.js';
import { contextual, generic } from '../../builtins/declare.js';
import type { Native } from '../../catalog/native.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ColumnType } from '../../tree/expression.js';
import { readValue, writeValue } from '../../types/text-io.js';
import { NO_TYPMOD, type Field } from '../../types/type.js';
import { RecordValue, type Shape } from '../../types/value.js';

/**
 * `crosstab` and `connectby` write their queries' results as text, and read that text as the column
 * types that the caller declared.
 */
export type TextRow = readonly (string | null)[];

export function queryAsText(
  cx: Context,
  sql: string,
): { columns: readonly ColumnType[]; rows: TextRow[] } {
  const { columns, rows } = cx.runQuery(sql);
  const types = columns.map(({ type }) => cx.type(type));
  return { columns, rows: rows.map((row) => types.map((type, i) => writeValue(type, row[i], cx))) };
}

export function returningTextRows(
  run: (cx: Context, fields: readonly Field[], ...args: never[]) => TextRow[],
): Native {
  return generic(({ resultType, resultShape }) => {
    const shape = resultType.fields ? (resultType as Shape) : resultShape;
    return contextual((cx, ...args: never[]) => {
      if (!shape)
        throw sqlError(
          'feature_not_supported',
          'function returning record called in context that cannot accept type record',
        );
      return run(cx, shape.fields, ...args).map(
        (row) =>
          new RecordValue(
            shape,
            shape.fields.map(({ type, typmod }, i) => readValue(type, row[i] ?? null, cx, typmod)),
          ),
      );
    });
  });
}

export function invalidReturnType(name: string, detail: string): SqlError {
  return sqlError('datatype_mismatch', `invalid ${name} return type`, { detail });
}

/** The names of both types, if a query's column does not suit the field that it fills. */
export function mismatch(
  cx: Context,
  source: ColumnType,
  { type, typmod }: Field,
): [string, string] | undefined {
  if (source.type === type.oid && (typmod === NO_TYPMOD || typmod === source.typmod))
    return undefined;
  return [cx.typeName(source.type, source.typmod), cx.typeName(type.oid, typmod)];
}

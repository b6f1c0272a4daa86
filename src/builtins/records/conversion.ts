import { shapeOf } from '../../types/record/type.js';
import { RecordValue } from '../../types/value.js';
import { fn, generic, type Family } from '../declare.js';

/**
 * Analysis calls it, with the type wanted as its result, to turn a partition's row into its
 * parent's.
 */
export const CONVERT_ROW = 'pg_convert_row';

export const recordConversion: Family = () => [
  fn(
    `${CONVERT_ROW}(record) record`,
    generic(({ argumentTypes: [source], resultType }) => (record: RecordValue) => {
      const { fields } = shapeOf(source, record);
      const target = shapeOf(resultType, record);
      const slotOf = (name: string): number =>
        fields.findIndex((field) => !field.dropped && field.name === name);
      return new RecordValue(
        target,
        target.fields.map(({ name, dropped }) =>
          dropped ? null : (record.values[slotOf(name)] ?? null),
        ),
      );
    }),
  ),
];

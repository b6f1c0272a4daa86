/** Selecting a field from a composite value that is already analysed. */
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { columnOf } from '../../tree/build.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { isComposite } from '../cast-path.js';
import { recordFieldsOf } from '../properties.js';
import type { Scope, ScopeItem } from '../scope.js';
import { columnIn } from './columns.js';

export function selectField(record: Expression, index: number, field: ColumnType): Expression {
  const { type, typmod, collation, fields } = field;
  if (record.kind === 'wholeRow')
    return { ...columnOf(record.source, index, field), location: record.location };
  return { kind: 'field', record, index, type, typmod, collation, fields };
}

export function fieldNamed(scope: Scope, record: Expression, name: string): Expression | undefined {
  const item = itemBehind(scope, record);
  if (item?.source?.kind === 'relation') item.source.isReadWhole = true;
  if (item) return columnIn(scope, item, name, record.location);
  const fields = recordFieldsOf(scope.cx.catalog, record) ?? [];
  const index = fields.findIndex((field) => field.name === name && !field.dropped);
  return index < 0 ? undefined : selectField(record, index, fields[index]);
}

/** The FROM item, if `record` is the whole row of one. */
function itemBehind(scope: Scope, record: Expression): ScopeItem | undefined {
  return record.kind === 'wholeRow'
    ? [...scope.levels()].flatMap((level) => level.items).find(({ id }) => id === record.source)
    : undefined;
}

export function noSuchField(
  scope: Scope,
  record: Expression,
  name: string,
  location: number | undefined,
): never {
  const { cx } = scope;
  const missing = (message: string): SqlError =>
    sqlError('undefined_column', message, { location });
  const item = itemBehind(scope, record);
  if (item) throw missing(`column ${item.name}.${name} does not exist`);
  if (isComposite(cx.type(record.type)))
    throw missing(`column "${name}" not found in data type ${cx.typeName(record.type)}`);
  if (record.type === TYPE.record)
    throw missing(`could not identify column "${name}" in record data type`);
  throw sqlError(
    'wrong_object_type',
    `column notation .${name} applied to type ${cx.typeName(record.type)}, which is not a composite type`,
    { location },
  );
}

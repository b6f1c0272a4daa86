import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import { FIRST_USER_OID } from '../catalog/objects.js';
import type { Column, Table } from '../catalog/relations.js';
import type { ExecutionContext } from '../execute/context.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { TYPE } from '../types/oids.js';
import { writeValue } from '../types/text-io.js';
import { baseOf, type Type } from '../types/type.js';
import { ArrayValue, RecordValue, type Oid, type Value } from '../types/value.js';
import { makersOf, temporaryObjects } from './needs.js';
import { statement } from './phrases.js';
import type { Step } from './steps.js';
import { currentRows, pathForRows, USUAL_PATH } from './trials.js';

const ROWS_PER_STATEMENT = 500;

/**
 * A quoted literal takes its type from the column, so only the commonest values are written any
 * other way.
 */
function literal(cx: Context, type: Type, value: Value): string {
  const text = writeValue(type, value, cx);
  if (text === null) return 'NULL';
  if (type.oid === TYPE.bool) return String(value);
  return type.oid === TYPE.int2 || type.oid === TYPE.int4 || type.oid === TYPE.int8
    ? text
    : quoteLiteral(text);
}

/** The types that name a routine or an operator ambiguously, and those that give its signature. */
const WITH_SIGNATURE = new Map([
  [TYPE.regproc, TYPE.regprocedure],
  [TYPE.regoper, TYPE.regoperator],
] as const satisfies [Oid, Oid][]) as ReadonlyMap<Oid, Oid>;

function writerFor(cx: Context, declared: Type): (value: Value) => string {
  if (!namesObjects(declared)) return (value) => literal(cx, declared, value);
  const { element, oid } = baseOf(declared);
  const exact = WITH_SIGNATURE.get(element?.oid ?? oid);
  const type = exact === undefined ? declared : cx.type((element && cx.type(exact).array) ?? exact);
  const cast = type === declared ? '' : `::${cx.typeName(type.oid)}`;
  const temporary = temporaryObjects(cx.catalog);
  return (value) => {
    // An object that is not dumped has only its number, as if it had been dropped.
    const isLost = typeof value === 'number' && temporary.has(value);
    return (isLost ? `'${value}'` : literal(cx, type, value)) + cast;
  };
}

/** The values of the `reg` types inside a value. */
function* objectsNamedIn(declared: Type, value: Value): Generator<Oid> {
  const type = baseOf(declared);
  if (value instanceof ArrayValue && type.element)
    for (const element of value.elements) yield* objectsNamedIn(type.element, element);
  else if (value instanceof RecordValue)
    for (const [i, field] of (type.fields ?? []).entries())
      yield* objectsNamedIn(field.type, field.dropped ? null : value.values[i]);
  else if (typeof value === 'number' && namesObjects(type)) yield value;
}

function namesObjects(declared: Type): boolean {
  const { element, fields, kind, name } = baseOf(declared);
  if (element) return namesObjects(element);
  if (fields) return fields.some(({ type, dropped }) => !dropped && namesObjects(type));
  return kind === 'base' && name.startsWith('reg');
}

/** What must exist for the rows' `regclass` values and the like to be read. */
function needsOfRows(cx: ExecutionContext, table: Table): Oid[] {
  const named = table.columns
    .filter(({ dropped, type }) => !dropped && namesObjects(cx.type(type)))
    .flatMap(({ name, type }) =>
      currentRows(cx, `SELECT ${quoteIdentifier(name)} FROM ONLY ${fullName(cx, table)}`).flatMap(
        ([value]) => [...objectsNamedIn(cx.type(type), value)],
      ),
    );
  return makersOf(cx.catalog, named);
}

/**
 * The table that rows are inserted into. The hash of an enum depends on its OIDs, which a loaded
 * database does not keep, so rows that were placed by one are left to find their partition again.
 */
function entranceOf(cx: Context, table: Table): Table {
  const parent =
    table.partitionOf && (cx.catalog.get('relation', table.partitionOf.parent) as Table);
  if (!parent) return table;
  const above = entranceOf(cx, parent);
  if (above !== parent) return above;
  const { strategy, keys = [] } = parent.partitionKey ?? {};
  const hashesOids = (type: Oid): boolean => type >= FIRST_USER_OID || namesObjects(cx.type(type));
  return strategy === 'hash' && keys.some(({ type }) => hashesOids(type)) ? parent : table;
}

export function dataStep(cx: ExecutionContext, table: Table): Step {
  const searchPath = pathForRows(cx, table);
  const mayHideDomain = ({ type, dropped }: Column): boolean =>
    !dropped && type >= FIRST_USER_OID && !['base', 'enum'].includes(baseOf(cx.type(type)).kind);
  return {
    stage: searchPath || table.columns.some(mayHideDomain) ? 'computed data' : 'data',
    label: fullName(cx, table),
    needs: needsOfRows(cx, table),
    searchPath: searchPath ?? USUAL_PATH,
    statements: () => insertions(cx, table),
  };
}

function insertions(cx: ExecutionContext, table: Table): string[] {
  const name = fullName(cx, entranceOf(cx, table));
  const columns = table.columns.filter(({ dropped, generated }) => !dropped && !generated);
  const names = columns.map((column) => quoteIdentifier(column.name)).join(', ');
  const rows = currentRows(cx, `SELECT ${names} FROM ONLY ${fullName(cx, table)}`);
  if (columns.length === 0) return rows.map(() => statement('INSERT INTO', name, 'DEFAULT VALUES'));
  const writers = columns.map(({ type }) => writerFor(cx, cx.type(type)));
  const overriding = columns.some(({ identity }) => identity?.always)
    ? ' OVERRIDING SYSTEM VALUE'
    : '';
  const statements: string[] = [];
  for (let first = 0; first < rows.length; first += ROWS_PER_STATEMENT) {
    cx.tick();
    const lines = rows
      .slice(first, first + ROWS_PER_STATEMENT)
      .map((row) => `\n    (${row.map((value, i) => writers[i](value)).join(', ')})`);
    statements.push(`INSERT INTO ${name} (${names})${overriding} VALUES${lines.join(',')};`);
  }
  return statements;
}

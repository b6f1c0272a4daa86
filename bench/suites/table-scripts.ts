// The pgTAP scripts that teams generate and do not write: one for each table, and one for the
// routines.
import pg from 'pg';
import type { Column, Model, Routine, Table } from './model.js';

const text = pg.escapeLiteral;
const list = (items: readonly string[], type = 'name'): string =>
  `array[${items.map(text).join(', ')}]::${type}[]`;

function script(statements: readonly string[]): string {
  return [
    'begin',
    'select no_plan()',
    ...statements,
    'select * from finish()',
    'rollback',
    '',
  ].join(';\n');
}

function columnAssertions(table: string, column: Column): string[] {
  const place = `'public', '${table}', '${column.name}'`;
  const label = `${table}.${column.name}`;
  const calls = [
    `has_column(${place}, '${label} exists')`,
    `col_type_is(${place}, ${text(column.type)}, '${label} has its type')`,
    `${column.required ? 'col_not_null' : 'col_is_null'}(${place}, '${label} and NULL')`,
    `${column.hasDefault ? 'col_has_default' : 'col_hasnt_default'}(${place}, '${label} and its default')`,
  ];
  if (column.parent) {
    calls.push(`fk_ok(${place}, 'public', '${column.parent}', 'id')`);
    calls.push(
      `is_empty('select ${column.name} from ${table} where ${column.name} not in (select id from ${column.parent})')`,
    );
  }
  if (column.required)
    calls.push(`throws_ok('update ${table} set ${column.name} = null', '23502')`);
  return calls.map((call) => `select ${call}`);
}

function accessAssertions({ name, privileges }: Table): string[] {
  return Object.entries(privileges).flatMap(([role, allowed]) => [
    `select table_privs_are('public', '${name}', '${role}', ${list(allowed, 'text')})`,
    `set local role ${role}`,
    allowed.includes('SELECT')
      ? `select isnt_empty('select * from ${name}', '${role} reads ${name}')`
      : `select throws_ok('select * from ${name}', '42501')`,
    allowed.includes('DELETE')
      ? `select lives_ok('delete from ${name} where id = 0')`
      : `select throws_ok('delete from ${name}', '42501')`,
    'reset role',
  ]);
}

function tableScript(table: Table): string {
  const place = `'public', '${table.name}'`;
  return script([
    `select has_table(${place}, '${table.name} exists')`,
    `select columns_are(${place}, ${list(table.columns.map(({ name }) => name))})`,
    `select col_is_pk(${place}, 'id', '${table.name} has its key')`,
    `select indexes_are(${place}, ${list(table.indexes)})`,
    `select triggers_are(${place}, ${list(table.triggers)})`,
    `select policies_are(${place}, ${list(table.policies)})`,
    ...table.columns.flatMap((column) => columnAssertions(table.name, column)),
    `set local request.claims = '{"marina": 1, "customer": 2}'`,
    ...accessAssertions(table),
  ]);
}

function routineAssertions({ name, parameters, language, isDefiner }: Routine): string[] {
  const signature = `'public', '${name}', ${list(parameters)}`;
  return [
    `select has_function(${signature})`,
    `select function_lang_is(${signature}, '${language}'::name)`,
    `select ${isDefiner ? 'is_definer' : 'isnt_definer'}(${signature})`,
  ];
}

/** The scripts' texts, by name. */
export function tableScripts({ tables, routines }: Model): Map<string, string> {
  const scripts = new Map(tables.map((table) => [`table-${table.name}`, tableScript(table)]));
  return scripts.set('routines', script(routines.flatMap(routineAssertions)));
}

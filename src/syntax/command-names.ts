import type { ParsedStatement } from './parser.js';
import { Scanner } from './scanner.js';

/** Words between a verb and the kind of object that it applies to. */
const MODIFIERS = new Set(
  'or replace temp temporary local global unlogged unique recursive constraint trusted procedural'.split(
    ' ',
  ),
);

/** Words that begin a longer name for a kind of object, as in `MATERIALIZED VIEW`. */
const LEADING_WORDS = new Set(
  'materialized foreign data event default text search access large'.split(' '),
);

const SYNONYMS = new Map([
  ['TRUNCATE', 'TRUNCATE TABLE'],
  ['LOCK', 'LOCK TABLE'],
  ['DECLARE', 'DECLARE CURSOR'],
  ['CLOSE', 'CLOSE CURSOR'],
  ['START', 'START TRANSACTION'],
  ['END', 'COMMIT'],
  ['ABORT', 'ROLLBACK'],
  ['ANALYSE', 'ANALYZE'],
  ['CREATE USER', 'CREATE ROLE'],
  ['ALTER USER', 'ALTER ROLE'],
  ['DROP USER', 'DROP ROLE'],
]);

/** What messages call a utility statement: `CREATE TABLE`, `SELECT INTO`. */
export function commandName({ node, text }: ParsedStatement): string {
  if ('SelectStmt' in node) return 'SELECT INTO';
  if ('ConstraintsSetStmt' in node) return 'SET CONSTRAINTS';
  if ('CreateTableAsStmt' in node && node.CreateTableAsStmt.objtype === 'OBJECT_TABLE')
    return 'CREATE TABLE AS';
  const scanner = new Scanner(text);
  const words = [scanner.next().value];
  for (let more = ['create', 'alter', 'drop', 'refresh', 'discard'].includes(words[0]); more;) {
    const { value } = scanner.next();
    if (MODIFIERS.has(value)) continue;
    words.push(value);
    more = LEADING_WORDS.has(value);
  }
  const name = words.join(' ').toUpperCase();
  return SYNONYMS.get(name) ?? name;
}

import { open, PostgresError, type Database, type Result } from 'pgplume';

const db: Database = await open({ seed: 1 });
db.defineFunction('twice(n int) returns int', (n: number) => n * 2);
const result: Result<{ answer: number }> = db.sql`select twice(${21}) as answer`;
if (result.rows[0].answer !== 42) throw new Error('Wrong answer');

try {
  // @ts-expect-error -- The types must be real ones, and not `any`.
  db.query('select 1 / 0').nothing();
} catch (error) {
  if (!(error instanceof PostgresError && error.code === '22012')) throw error;
}

import { open, PostgresError } from 'pgplume';

async function main(): Promise<void> {
  const db = await open();
  const { rows } = db.query<{ answer: number }>('select $1::int * 2 as answer', [21]);
  if (rows[0].answer !== 42) throw new Error('Wrong answer');
  if ((await import('pgplume')).PostgresError !== PostgresError)
    throw new Error('There are two copies of the library');
}

void main();

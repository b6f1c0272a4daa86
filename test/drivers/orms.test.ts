import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sql as drizzleSql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { migrate } from 'drizzle-orm/node-postgres/migrator';
import { integer, pgTable, serial, text } from 'drizzle-orm/pg-core';
import knex from 'knex';
import { Kysely, Migrator, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/library/node.js';
import { ROUTINES, TABLE } from './schema.js';

const { DataSource, EntitySchema } = createRequire(import.meta.url)('typeorm');

const HAT = { name: 'Red Hat', price: 10 };
const COLUMNS = ['id', 'name', 'price', 'slug'];

let db, connection;
beforeEach(async () => {
  db = await open();
  connection = { stream: () => db.socket() };
});

test('Kysely', async () => {
  const kysely = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool(connection) }) });
  const up = async (migration) => {
    await migration.schema
      .createTable('product')
      .addColumn('id', 'serial', (column) => column.primaryKey())
      .addColumn('name', 'text', (column) => column.notNull().unique())
      .addColumn('price', 'integer')
      .addColumn('slug', 'text')
      .execute();
    await sql.raw(ROUTINES).execute(migration);
  };
  const migrator = new Migrator({
    db: kysely,
    provider: { getMigrations: async () => ({ first: { up } }) },
  });
  expect(await migrator.migrateToLatest()).toEqual({
    results: [{ migrationName: 'first', direction: 'Up', status: 'Success' }],
  });
  expect(await kysely.insertInto('product').values(HAT).returning('slug').execute()).toEqual([
    { slug: 'red-hat' },
  ]);
  const failing = kysely.transaction().execute(async (tx) => {
    await tx.updateTable('product').set({ price: 0 }).execute();
    await tx.insertInto('product').values(HAT).execute();
  });
  await expect(failing).rejects.toMatchObject({ code: '23505' });
  expect((await sql`select stock_value(${2}) as value`.execute(kysely)).rows).toEqual([
    { value: 20 },
  ]);
  const [table] = await kysely.introspection.getTables();
  expect(table.columns.map(({ name }) => name)).toEqual(COLUMNS);
  expect(table.columns[0]).toMatchObject({
    dataType: 'int4',
    isAutoIncrementing: true,
    isNullable: false,
  });
  await kysely.destroy();
});

test('Drizzle', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'pgplume-drizzle-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'meta'));
  writeFileSync(
    join(folder, 'meta/_journal.json'),
    JSON.stringify({ entries: [{ idx: 0, when: 1, tag: 'first' }] }),
  );
  writeFileSync(join(folder, 'first.sql'), `${TABLE}\n--> statement-breakpoint\n${ROUTINES}`);
  const product = pgTable('product', {
    id: serial().primaryKey(),
    name: text(),
    price: integer(),
    slug: text(),
  });
  const orm = drizzle(new pg.Pool(connection), { schema: { product } });
  for (let times = 0; times < 2; times++) await migrate(orm, { migrationsFolder: folder });
  await orm.insert(product).values(HAT);
  const failing = orm.transaction(async (tx) => {
    await tx.delete(product);
    tx.rollback();
  });
  await expect(failing).rejects.toThrow('Rollback');
  expect(await orm.query.product.findMany()).toEqual([{ id: 1, ...HAT, slug: 'red-hat' }]);
  expect((await orm.execute(drizzleSql`select stock_value(${2}) as value`)).rows).toEqual([
    { value: 20 },
  ]);
  await orm.$client.end();
});

test('Knex', async () => {
  const builder = knex({ client: 'pg', connection });
  const first = {
    async up(migration) {
      await migration.schema.createTable('product', (table) => {
        table.increments();
        table.string('name').notNullable().unique();
        table.integer('price');
        table.text('slug');
      });
      await migration.raw(ROUTINES);
    },
    down: (migration) => migration.schema.dropTable('product'),
  };
  const migrationSource = {
    getMigrations: async () => ['first'],
    getMigrationName: String,
    getMigration: async () => first,
  };
  await builder.migrate.latest({ migrationSource });
  expect(await builder('product').insert(HAT, ['slug'])).toEqual([{ slug: 'red-hat' }]);
  const failing = builder.transaction(async (tx) => {
    await tx('product').update({ price: 0 });
    await tx('product').insert(HAT);
  });
  await expect(failing).rejects.toMatchObject({ code: '23505' });
  expect((await builder.raw('select stock_value(?) as value', [2])).rows).toEqual([{ value: 20 }]);
  expect((await builder('product').columnInfo()).name).toMatchObject({
    type: 'character varying',
    maxLength: 255,
    nullable: false,
  });
  await builder.migrate.rollback({ migrationSource });
  expect(await builder.schema.hasTable('product')).toBe(false);
  await builder.destroy();
});

test('TypeORM', async () => {
  const product = new EntitySchema({
    name: 'product',
    columns: {
      id: { type: 'int', primary: true, generated: true },
      name: { type: 'text', unique: true },
      price: { type: 'int', default: 0 },
      slug: { type: 'text', nullable: true },
    },
    relations: { replaces: { type: 'many-to-one', target: 'product', onDelete: 'SET NULL' } },
    indices: [{ columns: ['price'] }],
  });
  class Routines1700000000000 {
    up = (runner) => runner.query(ROUTINES);
  }
  const source = new DataSource({
    type: 'postgres',
    extra: connection,
    entities: [product],
    migrations: [Routines1700000000000],
  });
  await source.initialize();
  await source.synchronize();
  await source.runMigrations();
  await source.manager.save(product, { ...HAT });
  const failing = source.transaction(async (manager) => {
    await manager.update(product, 1, { price: 0 });
    await manager.insert(product, { ...HAT });
  });
  await expect(failing).rejects.toMatchObject({ code: '23505' });
  expect(await source.manager.find(product)).toEqual([{ id: 1, ...HAT, slug: 'red-hat' }]);
  expect(await source.query('select stock_value($1) as value', [2])).toEqual([{ value: 20 }]);
  // It reads the whole schema back, and finds nothing to change.
  expect((await source.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
  await source.destroy();
});

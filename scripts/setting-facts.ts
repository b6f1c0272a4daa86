// Rewrites the table of PostgreSQL's settings, with the type, limits and default of each, by asking
// PostgreSQL 18:
//     npx tsx scripts/setting-facts.ts && npm run format
import { writeFileSync } from 'node:fs';
import pg from 'pg';
import { startPostgres } from './postgres.js';

const TARGET = new URL('../src/session/settings/facts.json', import.meta.url);

const postgres = await startPostgres();
const facts = await postgres.inScratchDatabase(async (config) => {
  const client = new pg.Client(config);
  await client.connect();
  await client.query(`create temp table every_setting as select * from pg_settings;
    create role onlooker; grant select on every_setting to onlooker; set role onlooker`);
  const { rows } = await client.query<{ fact: string }>(`
    select concat(name, '|', context, '|', vartype, '|', boot_val, '|', unit, '|', min_val, '|', max_val, '|',
        array_to_string(enumvals, ','), '|', case when name not in (select name from pg_settings) then 'secret' end) as fact
    from every_setting order by lower(name) collate "C"`);
  await client.end();
  return rows.map(({ fact }) => fact.replace(/\|+$/, ''));
});
writeFileSync(TARGET, `${JSON.stringify(facts, null, 2)}\n`);
postgres.stop();

import { expect, test } from 'vitest';
import { open } from '../../src/library/node.js';
import { randomFrom } from '../../scripts/differential/random.js';

test('an index that was loaded all at once follows writes, rollbacks and forks', async () => {
  const random = randomFrom(7);
  const key = () => Math.floor(random() * 60) - 30;
  let db = await open();
  db.exec(`create table item (id int, k int);
    insert into item select g, nullif(g % 50 - 25, 3) from generate_series(1, 3000) g;
    create index on item (k);
    create index on item (id)`);
  const writes = [
    () => `delete from item where k = ${key()}`,
    () => `update item set k = ${key()} where k = ${key()}`,
    () => `insert into item values (${key()}, ${key()}), (${key()}, null)`,
    () =>
      `begin; delete from item where k = ${key()}; insert into item values (1, ${key()}); rollback`,
    () => (random() < 0.2 ? 'update item set id = id + 1' : 'select'),
  ];
  const idsWhere = (condition) =>
    db.query(`select id from item where ${condition} order by 1`).rows;
  for (let step = 0; step < 80; step++) {
    const k = key();
    expect(idsWhere(`k = ${k}`)).toEqual(idsWhere(`k + 0 = ${k}`));
    expect(idsWhere(`id = ${k + 30}`)).toEqual(idsWhere(`id + 0 = ${k + 30}`));
    expect(idsWhere('k is null')).toEqual(idsWhere('k + 0 is null'));
    if (random() < 0.15) db = db.fork();
    db.exec(writes[Math.floor(random() * writes.length)]());
  }
});

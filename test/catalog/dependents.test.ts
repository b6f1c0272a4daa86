import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import type { Catalog } from '../../src/catalog/catalog.js';
import { dependenciesOf } from '../../src/catalog/dependencies.js';
import { dependenciesOn, objectsMentioning } from '../../src/catalog/dependents.js';
import { SqlError } from '../../src/errors/sql-error.js';
import { Engine } from '../../src/session/engine.js';
import { Session } from '../../src/session/session.js';
import { loadParser } from '../../src/syntax/parser.js';
import { send } from '../../src/scripts/results.js';

beforeAll(loadParser);

const SCHEMA = `
  create role keeper;
  create domain size as int;
  create table a (id serial primary key, width size);
  create table b (id int references a, height size)`;

const CHANGES = [
  'create view wide as select * from a',
  'create index on b (height)',
  'create table c (id int primary key references a, whole b)',
  'alter table a add depth size default 1',
  'alter table a drop width cascade',
  'alter table b alter height type bigint',
  'alter table b owner to keeper',
  'alter table b owner to postgres',
  'drop table a cascade',
  'drop table b cascade',
  'drop domain size cascade',
  'begin',
  'rollback',
];

function expectIndexToAgreeWithScan(catalog: Catalog): void {
  const objects = catalog.ownObjects();
  const all = objects.flatMap((object) => dependenciesOf(catalog, object));
  for (const { oid } of objects) {
    expect(new Set(dependenciesOn(catalog, oid))).toEqual(
      new Set(all.filter(({ on }) => on.oid === oid)),
    );
  }
  const [{ oid: keeper }] = catalog.named('role', 'keeper');
  expect(objectsMentioning(catalog, keeper)).toEqual(
    objects.filter((each) => 'owner' in each && each.owner === keeper),
  );
}

test('dependents are those of the catalog that is asked about, as forks take turns to change theirs', () => {
  const steps = fc.array(fc.tuple(fc.nat(2), fc.constantFrom(...CHANGES)), {
    minLength: 8,
    maxLength: 16,
  });
  const property = fc.property(steps, (taken) => {
    const engine = new Engine({});
    send(new Session(engine), SCHEMA);
    const forks = [0, 1, 2].map(() => new Session(engine.fork()));
    for (const [fork, change] of taken) {
      try {
        send(forks[fork], change);
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
      }
      expectIndexToAgreeWithScan(forks[fork].cx.catalog);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

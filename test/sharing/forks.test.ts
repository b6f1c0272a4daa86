import { expect, test } from 'vitest';
import { open } from '../../src/library/node.js';

const MIDNIGHT = "extract(epoch from timestamptz '2024-01-01')::int";

test.each([
  `select ${MIDNIGHT}`,
  'select by_expression()',
  'select by_assignment()',
  'select by_query()',
  'select by_execute()',
  'select inlined()',
  'select not_inlined()',
  'select * from through_view',
])('a fork reads the literals of "%s" in its own time zone', async (query) => {
  const parent = await open();
  parent.exec(`
    create function by_expression() returns int language plpgsql as $$ begin return ${MIDNIGHT}; end $$;
    create function by_assignment() returns int language plpgsql as
      $$ declare t timestamptz := '2024-01-01'; begin return extract(epoch from t); end $$;
    create function by_query() returns int language plpgsql as $$ begin return (select ${MIDNIGHT}); end $$;
    create function by_execute() returns int language plpgsql as
      $$ declare n int; begin execute $q$ select ${MIDNIGHT} $q$ into n; return n; end $$;
    create function inlined() returns int language sql stable as $$ select ${MIDNIGHT} $$;
    create function not_inlined() returns int language sql as $$ select ${MIDNIGHT} limit 1 $$;
    create view through_view as select inlined()`);
  const answerOf = (db: typeof parent): unknown[] => Object.values(db.query(query).rows[0]);
  for (let run = 0; run < 3; run++) expect(answerOf(parent)).toEqual([1704067200]);
  const fork = parent.fork();
  fork.exec("set timezone = 'Asia/Tokyo'");
  expect(answerOf(fork)).toEqual([1704034800]);
  expect(answerOf(parent)).toEqual([1704067200]);
});

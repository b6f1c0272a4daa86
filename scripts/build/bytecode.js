// Runs the command once and saves the bytecode that V8 has made for it, which halves the time it takes to start.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { Script } from 'node:vm';

const TYPICAL_SCRIPT = `
  create table item (id serial primary key, name text not null unique, price numeric(8, 2) check (price > 0),
    added timestamptz default now(), tags text[], facts jsonb);
  create function tidy() returns trigger language plpgsql as $$ begin new.name := trim(new.name); return new; end $$;
  create trigger tidy before insert on item for each row execute function tidy();
  create function total(least_price int) returns numeric language plpgsql as $$
  declare
    one record;
    sum numeric := 0;
  begin
    for i in 1..2 loop
      insert into item (name, price) values (format('item %s', i), i * 1.5);
    end loop;
    update item set price = price + 1 where id = 1;
    for one in select * from item order by name loop
      if one.price >= least_price then sum := sum + one.price; end if;
    end loop;
    return sum;
  exception when others then
    raise;
  end $$;
  select total(1);
  select a.name, count(*) from item a join item b using (id) group by 1;`;

const folder = process.argv[2];
const [launcher, filename] = [resolve(folder, 'cli.cjs'), resolve(folder, 'command.cjs')];
const script = new Script(readFileSync(filename, 'utf8'), { filename });
process.argv.splice(1, Infinity, launcher, 'run', '-c', TYPICAL_SCRIPT);
script.runInThisContext()(createRequire(launcher), launcher);
process.on('exit', () => writeFileSync(resolve(folder, 'command.cache'), script.createCachedData()));

import { Engine } from '../../session/engine.js';
import { Session } from '../../session/session.js';

/** A little of everything that is commonly asked, chosen for the parts of the engine that it runs and not for its sense. */
const SCRIPT = `
create table owners (id serial primary key, name text not null unique, born date, tags text[], doc jsonb);
create table pets (id bigint primary key, owner int references owners, weight numeric(8,2) check (weight > 0), seen timestamptz);
create index on pets (owner);
create function touch() returns trigger language plpgsql as $$ begin new.seen := now(); return new; end $$;
create trigger touch before insert or update on pets for each row execute function touch();
create function half(n int) returns int language sql immutable as 'select n / 2';
create function tour(n int) returns setof text language plpgsql as $$
declare total numeric := 0; steps bigint := 0; list int[] := '{}'; pet record; label text;
begin
  for i in 1..n loop
    if i % 2 = 0 then total := round(total + i * 1.5 / 7, 2); else steps := steps + half(i); end if;
    list[i] := i;
    begin
      label := format('%s-%s', upper(substr(md5(i::text), 1, 3)), replace('a b', ' ', '')) || length(label);
      if i = n then raise exception 'last %', i; end if;
    exception when others then label := sqlerrm;
    end;
  end loop;
  while steps > 0 loop steps := steps / 2; end loop;
  for pet in select * from pets order by weight desc limit 3 loop
    update pets set weight = weight + 1 where id = pet.id;
    execute 'select name from owners where id = $1' into label using pet.owner;
    select count(*) into steps from pets where owner = pet.owner;
    return next label;
  end loop;
end $$;
create table visits (who bigint, day date, fee numeric default 0, primary key (who, day));
create table notes (id bigserial, body jsonb);
create function note() returns trigger language plpgsql as $$ begin insert into notes (body) values (to_jsonb(new)); return null; end $$;
create trigger note after insert or update on visits for each row execute function note();
create procedure chores(n int) language plpgsql as $$
declare pet pets;
begin
  for i in 1..n loop
    select * into pet from pets where id = i % 20 + 1 for update;
    update pets set weight = weight + 0.5 where id = pet.id;
    insert into visits as v values (pet.id, date '2000-01-01' + i / 40) on conflict (who, day) do update set fee = v.fee + 1;
    begin
      insert into owners (name) values ('m' || i * 7 / 8);
    exception when unique_violation then update owners set born = current_date where name = 'n1';
    end;
  end loop;
end $$;
insert into owners (name, born, doc)
  select 'n' || g, date '2000-01-01' + g, jsonb_build_object('k', g) from generate_series(1, 50) g;
insert into pets select g, g % 50 + 1, g / 3.0 from generate_series(1, 20) g;
call chores(120);
insert into pets select g, g % 50 + 1, g / 3.0 from generate_series(21, 3000) g;
select * from tour(3000);
select o.name, count(*), sum(p.weight), max(o.doc ->> 'k'), rank() over (order by avg(p.weight))
  from owners o join pets p on p.owner = o.id
  where exists (select from pets q where q.owner = o.id) and o.name like 'n%' group by o.name order by 1;
with recursive r(n) as (select 1 union all select n + 1 from r where n < 9) select string_agg(n::text, ',') from r;
do $$ begin delete from pets where id in (1, 2); end $$;
`;

/** Both halves of the young generation, and some to spare. */
const GARBAGE_MB = 80;

/**
 * Has the first client's statements find the engine's own code compiled and its memory mapped. Either costs more than
 * most statements do, and a server can pay for them before anyone is waiting.
 */
export function warmUp(): void {
  const session = new Session(new Engine(), { canWait: true });
  try {
    session.startQuery(SCRIPT);
    for (const statement of session.parse(SCRIPT)) {
      session.execute(statement);
      session.sync();
    }
  } catch (error) {
    // The server is only slower for it.
    process.stderr.write(`pgplume: warming up failed: ${(error as Error).message}\n`);
  }
  session.close();
  const garbage: unknown[] = [];
  for (let kilobytes = 0; kilobytes < GARBAGE_MB * 1024; kilobytes += 8) garbage[0] = new Array(1024).fill(kilobytes);
}

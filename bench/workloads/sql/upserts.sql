-- Counters under a two-column key, kept by INSERT ... ON CONFLICT.
create table tally (page text, day date, hits int not null, primary key (page, day));
create function visit(path text, at date) returns int language plpgsql as $$
declare
  total int;
begin
  insert into tally as t values (path, at, 1) on conflict (page, day) do update set hits = t.hits + 1 returning hits into total;
  return total;
end $$;
-- timed
select sum(visit('/page/' || g % 499, date '2024-01-01' + g % 20)) from generate_series(1, 60000) g;

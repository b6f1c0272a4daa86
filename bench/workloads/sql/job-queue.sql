-- Taking the most urgent job, again and again in one transaction.
create table job (id bigserial primary key, priority int, state text not null default 'ready', payload jsonb);
create index on job (priority, id) where state = 'ready';
insert into job (priority, payload) select g % 10, jsonb_build_object('n', g) from generate_series(1, 20000) g;
analyze;
create function drain(wanted int) returns bigint language plpgsql as $$
declare
  taken job;
  total bigint := 0;
begin
  for i in 1..wanted loop
    update job set state = 'done'
    where id = (select id from job where state = 'ready' order by priority, id limit 1 for update skip locked)
    returning * into taken;
    total := total + (taken.payload ->> 'n')::int;
  end loop;
  return total;
end $$;
-- timed
select drain(6000);

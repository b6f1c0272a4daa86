-- What a BEFORE trigger puts in a generated column.
create table tiles (side int, area int generated always as (side * side) stored, rim int generated always as (side * 4) virtual);
create function guess() returns trigger language plpgsql as $$ begin new.area := -1; new.rim := -2; return new; end $$;
create function show() returns trigger language plpgsql as $$ begin raise notice '% % sees % after %', tg_op, tg_name, new, old; return new; end $$;
create trigger a before insert or update on tiles for each row execute function show();
create trigger b before insert or update on tiles for each row execute function guess();
create trigger c before insert or update on tiles for each row execute function show();
create trigger d after insert or update on tiles for each row execute function show();
insert into tiles values (3) returning *;
update tiles set side = 4 returning *;
insert into tiles values (5), (6);
create table split (side int, area int generated always as (side * side) stored) partition by list (side);
create table split1 partition of split for values in (1);
create table split2 partition of split for values in (2);
insert into split values (1);
create trigger a before insert or update on split for each row execute function show();
update split set side = 2 returning *;

-- The system columns of OLD and NEW.
create table lamps (id int primary key, watts int);
create function locate() returns trigger language plpgsql as $$
begin
  if tg_op <> 'INSERT' then
    raise notice '% % old: % % mine %, removed %', tg_when, tg_op, old.tableoid::regclass, old.ctid, old.xmin = pg_current_xact_id()::xid, old.xmax = pg_current_xact_id()::xid;
  end if;
  if tg_op <> 'DELETE' then
    raise notice '% % new: % % mine %', tg_when, tg_op, new.tableoid::regclass, new.ctid, new.xmin = pg_current_xact_id()::xid;
  end if;
  return coalesce(new, old);
end $$;
create trigger a before insert or update or delete on lamps for each row execute function locate();
create trigger b after insert or update or delete on lamps for each row execute function locate();
insert into lamps values (1, 40);
update lamps set watts = 60;
do $$ begin insert into lamps values (2, 5); update lamps set watts = 7 where id = 2; end $$;
delete from lamps where id = 1;
create table bulbs (id int, watts int) partition by list (id);
create table small_bulbs partition of bulbs default;
create function count_same() returns trigger language plpgsql as $$
begin
  raise notice '% % %', (select count(*) from bulbs where ctid = new.ctid and tableoid = new.tableoid), pg_typeof(new.xmin), old.tableoid::regclass;
  new.watts := 0;
  raise notice '%', new.tableoid::regclass;
  return null;
end $$;
create trigger a after insert or update on bulbs for each row execute function count_same();
insert into bulbs values (1, 1);
update bulbs set watts = 2;
create trigger c after update on bulbs for each row when (old.tableoid = new.tableoid and old.ctid <> new.ctid) execute function show();
update bulbs set watts = 4;

-- A record that is given a null row has no type.
create table keys (id int);
create function show_row() returns trigger language plpgsql as $$
declare latest record := new;
begin
  raise notice '% leaves %', tg_op, to_jsonb(latest);
  return null;
end $$;
create trigger shown after insert or delete on keys for each row execute function show_row();
insert into keys values (1);
delete from keys;
do $$ declare r record; k keys; begin r := k; raise notice '%', pg_typeof(r); end $$;
do $$ declare r record; begin r := null::keys; raise notice '%', pg_typeof(r); raise notice '%', r.id; end $$;
do $$ declare r record; k keys; begin k := row(1); k := null; r := k; raise notice '%', pg_typeof(r); raise notice '%', r.id; end $$;
create function passed(k keys) returns text language plpgsql as $$ declare r record := k; begin return r::text; end $$;
select passed(null);
select passed(row(1));
create or replace function passed(k keys) returns text language plpgsql as $$ declare r record := k; begin return (select r::text); end $$;
select passed(row(1));
select passed(null);
create function anonymous(wanted bool) returns text language plpgsql as $$ declare r record; begin if wanted then r := row(1); end if; return r::text; end $$;
select anonymous(true), anonymous(false);
create function copied() returns trigger language plpgsql as $$
declare r record;
begin
  if tg_op = 'DELETE' then r := old; else r := new; end if;
  raise notice '% %', r, r.id;
  r := old;
  raise notice '%', r is null;
  return null;
end $$;
create table more_keys (id int);
create trigger copied after insert or delete on more_keys for each row execute function copied();
insert into more_keys values (1);
delete from more_keys;
create table sc (a int);
create table cfg (a int[]);
create function nr(k sc) returns text language plpgsql as $$ declare r record; begin r := k; return r.a; end $$;
select nr(row(1)); select nr(null);
create function nr2(k sc) returns text language plpgsql as $$ declare r record; begin r := k; if r is null then return 'null'; end if; return 'row'; end $$;
select nr2(row(1)); select nr2(null);
create function nr3(k sc) returns text language plpgsql as $$ declare r record; begin r := k; return case when k is null then 'x' else r::text end; end $$;
select nr3(row(1)); select nr3(null);
create function nr4(k sc) returns text language plpgsql as $$ declare r record; begin r := k; return coalesce(to_jsonb(r), '{}'); end $$;
select nr4(row(1)); select nr4(null);
create function nr5(k sc) returns sc language plpgsql as $$ declare r record; begin r := k; return r; end $$;
select nr5(row(1)); select nr5(null); select nr5(row(1));
create function nr6(k sc) returns void language plpgsql as $$ declare r record; begin r := k; raise notice '%', r; insert into cfg values (case when r is null then '{1}'::int[] end); end $$;
select nr6(row(1)); select nr6(null);
create function nr7(k sc) returns void language plpgsql as $$ declare r record; s record; begin r := k; s := r; end $$;
select nr7(row(1)); select nr7(null);
create table audit (j jsonb);
create function nr8() returns trigger language plpgsql as $$ declare r record; begin r := new; insert into audit values (to_jsonb(r)); return null; end $$;
create table au (a int); create trigger t after insert or delete on au for each row execute function nr8();
insert into au values (1); delete from au;

-- A view may have columns of those names.
create view vv as select 1 as ctid, 2 as xmin;
create function vi() returns trigger language plpgsql as $$ begin raise notice '% % %', new.ctid, new.xmin, new.tableoid; new.xmin := 5; raise notice '%', new.xmin; return new; end $$;
create trigger t instead of insert on vv for each row execute function vi();
insert into vv values (3, 4);

create table digit (n int);
insert into digit select generate_series(1, 5);

do $$ declare c scroll cursor (low int, high int) for select n from digit where n between low and high; v int; moved int;
begin
  open c(high => 4, low := 2);
  fetch last from c into v; raise notice '%', v;
  fetch prior from c into v; raise notice '%', v;
  fetch absolute 1 from c into v; raise notice '%', v;
  fetch relative 5 from c into v; raise notice '% %', v, found;
  move backward all in c; get diagnostics moved = row_count; raise notice '%', moved;
  move forward 2 in c; fetch c into v; raise notice '%', v;
  close c;
  for r in c(1, 2) loop raise notice '%', r.n; end loop;
end $$;

do $$ declare c cursor for select * from digit for update;
begin
  for r in c loop
    if r.n % 2 = 0 then delete from digit where current of c; else update digit set n = n * 10 where current of c; end if;
  end loop;
  raise notice '%', c;
end $$;
select * from digit order by n;

create function opened(c refcursor) returns refcursor language plpgsql as $$
begin open c no scroll for execute 'select n + $1 as n from digit order by 1' using 1; return c; end $$;
begin;
select opened('named');
fetch 2 from named;
savepoint s;
select opened('named');
rollback to s;
fetch prior from named;
rollback;

do $$ declare c refcursor; v int; begin fetch c into v; end $$;
do $$ declare c refcursor := 'gone'; begin close c; end $$;
do $$ declare c refcursor := 'lost'; v int;
begin
  begin open c for select 1; raise 'undo'; exception when others then null; end;
  fetch c into v;
end $$;
do $$ declare c cursor for select 1; begin c := 'busy'; for r in c loop close c; end loop; end $$;
do $$ declare c constant refcursor := null; begin open c for select 1; end $$;

create table log (n int primary key);

do $$ declare n int := 1;
begin
  insert into log values (1);
  begin
    n := 2; insert into log values (2); insert into log values (1);
  exception
    when division_by_zero or sqlstate '22003' then raise notice 'wrong handler';
    when integrity_constraint_violation then raise notice '% % % %', sqlstate, sqlerrm, n, (select count(*) from log);
  end;
  for i in 3..5 loop
    begin insert into log values (i); continue when i = 3; exit; exception when others then null; end;
  end loop;
end $$;
select * from log;

create function fail() returns void language plpgsql as $$
begin
  raise exception 'a % and %%%', 'first', null using errcode = 'check_violation', detail = 'd', hint = 'h',
    column = 'c', constraint = 'k', datatype = 't', table = 'r', schema = 's';
end $$;
do $$ declare a text; b text; c text; d text; e text; f text; g text; h text; i text; j text;
begin
  perform fail();
exception when others then
  get stacked diagnostics a = returned_sqlstate, b = message_text, c = pg_exception_detail, d = pg_exception_hint,
    e = column_name, f = constraint_name, g = pg_datatype_name, h = table_name, i = schema_name, j = pg_exception_context;
  raise notice '%', array[a, b, c, d, e, f, g, h, i, j];
  begin perform 1 / 0; exception when others then raise notice '%', sqlstate; end;
  raise notice '%', sqlstate;
  raise;
end $$;

do $$ begin raise unique_violation; end $$;
do $$ begin raise sqlstate 'AB123'; end $$;
do $$ begin raise using hint = 'only a hint'; end $$;
do $$ begin raise using errcode = 'no_such_condition'; end $$;
do $$ begin raise 'x' using detail = null; end $$;
do $$ begin raise 'x' using message = 'y'; end $$;
do $$ begin raise warning 'w'; raise info 'i'; raise debug 'd'; raise log 'l'; raise notice division_by_zero; end $$;
do $$ begin raise notice E'tab\t\x41\101\u00e9 % %', true, row(1, 'a b'); raise notice $q$it's$q$; end $$;
do $$ begin raise; end $$;

do $$ begin assert 1 < 2; assert null, 'no ' || 'value'; exception when others then raise notice 'not caught'; end $$;
do $$ begin assert false; exception when assert_failure then raise notice '%', sqlerrm; end $$;
set plpgsql.check_asserts = off;
do $$ begin assert 1 / 0 = 1; end $$;

create function whereabouts() returns text language plpgsql as $$
declare stack text; own oid;
begin get diagnostics stack = pg_context, own = pg_routine_oid; return own::regproc || ': ' || stack; end $$;
do $$ begin raise notice '%', whereabouts(); raise notice '%', (select whereabouts()); end $$;

set statement_timeout = 50;
do $$ begin loop end loop; exception when others then raise notice 'not caught'; end $$;
reset statement_timeout;

-- FOUND is set before STRICT complains.
do $$ declare n int;
begin
  perform 1;
  select 1 into strict n where false;
exception when no_data_found then raise notice '%', found;
end $$;

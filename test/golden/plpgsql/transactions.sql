create table step (n int);
create procedure alternate(upto int) language plpgsql as $$
begin
  for i in 1..upto loop
    insert into step values (i);
    if i % 2 = 1 then commit; else rollback; end if;
  end loop;
end $$;
call alternate(4);
do $$ begin call alternate(1); insert into step values (9); raise 'undo the last part'; end $$;
select * from step;

begin;
call alternate(1);
rollback;
create function in_function() returns void language plpgsql as $$ begin call alternate(1); end $$;
select in_function();
do $$ begin execute 'call alternate(1)'; end $$;
do $$ begin commit; exception when division_by_zero then null; end $$;
do $$ begin call alternate(1); exception when division_by_zero then null; end $$;
do $$ begin perform 1 / 0; exception when others then insert into step values (5); commit; end $$;
create procedure configured() language plpgsql set work_mem = '5MB' as $$ begin commit; end $$;
call configured();

do $$ declare r record;
begin
  for r in select n from step order by n loop delete from step; rollback; raise notice '%', r.n; end loop;
end $$;
do $$ declare r record; begin for r in delete from step returning n loop commit; end loop; end $$;
do $$ begin
  commit; set transaction isolation level repeatable read;
  commit and chain; raise notice '%', current_setting('transaction_isolation');
  commit and no chain; raise notice '%', current_setting('transaction_isolation');
end $$;

create procedure divide(a int, b int, out quotient int, inout remainder int default 0) language plpgsql as $$
begin quotient := a / b; remainder := remainder + a % b; end $$;
call divide(7, 2, null);
do $$ declare q int; r int := 10; begin call divide(7, 2, remainder => r, quotient => q); raise notice '% %', q, r; end $$;
do $$ declare q int; begin call divide(7, 2, q); end $$;
do $$ declare q constant int := 0; r int; begin call divide(7, 2, q, r); end $$;
do $$ declare q int; r int; begin call divide(7, 0, q, r); end $$;

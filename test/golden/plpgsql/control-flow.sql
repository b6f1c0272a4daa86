do $$ begin
  for i in reverse 10..1 by 4 loop raise notice '%', i; end loop;
  for i in 2147483646..2147483647 loop raise notice '%', i; end loop;
  for i in 1..2 loop i := i * 10; raise notice '%', i; end loop;
  for i in 1.5..2.5 loop raise notice '%', i; end loop;
  for i in 1..0 loop end loop; raise notice '%', found;
end $$;
do $$ begin for i in 1..null loop end loop; end $$;
do $$ begin for i in 1..2 by 0 loop end loop; end $$;

do $$ declare n int := 0;
begin
  <<rows>> while n < 3 loop
    n := n + 1;
    for j in 1..3 loop
      continue rows when j > n;
      exit rows when n = 3;
      raise notice '% %', n, j;
    end loop;
  end loop rows;
  raise notice '%', found;
  <<skip>> begin exit skip; raise notice 'never'; end;
  while null loop raise notice 'never'; end loop;
end $$;

create function size_of(n numeric) returns text language plpgsql as $$
begin
  case n when 1, 2 then return 'small'; when 3 then return 'medium'; end case;
end $$;
select size_of(2), size_of(3);
select size_of(null);
do $$ declare r record;
begin
  for r in values ('a'), ('b'), (null) loop
    case r.column1 when 'a' then raise notice 'first'; when 'b' then raise notice 'second'; else raise notice 'none'; end case;
    case when r.column1 > 'a' then raise notice 'late'; else null; end case;
  end loop;
end $$;
do $$ begin case 1 when 'x' then null; end case; end $$;
do $$ begin if 'maybe' then null; end if; end $$;
do $$ begin if 1 then raise notice 'one is true'; end if; end $$;

create type pair as (a int, b text);
do $$ declare n int; part int[]; t text; p pair;
begin
  foreach n in array '{{1,2},{3,null}}'::int[] loop raise notice '%', n; end loop;
  foreach part slice 1 in array '[0:1][5:6]={{1,2},{3,4}}'::int[] loop raise notice '%', part; end loop;
  foreach n, t in array array[(1, 'x')::pair, null] loop raise notice '% %', n, t; end loop;
  foreach p in array array[(2, 'y')::pair] loop raise notice '%', p.b; end loop;
  foreach n in array '{}'::int[] loop end loop; raise notice '%', found;
end $$;
do $$ declare n int; begin foreach n in array null::int[] loop end loop; end $$;
do $$ declare n int; begin foreach n in array 1 loop end loop; end $$;
do $$ declare n int[]; begin foreach n in array array[1] loop end loop; end $$;

create function falls_off() returns int language plpgsql as $$ begin end $$;
select falls_off();
create function depth(n int) returns int language plpgsql as $$
begin if n = 0 then return 0; end if; return 1 + depth(n - 1); end $$;
select depth(300);
do $$ begin perform depth(-1); exception when statement_too_complex then raise notice '%', sqlerrm; end $$;
create function countdown(n int) returns int language plpgsql as $$ begin return countdown(n - 1 + 0 / n); end $$;
select countdown(2);

create table part (id int, name varchar(5), price numeric(6,2));
create domain positive as int not null check (value > 0);

do $$
<<top>>
declare
  n int := 1;
  price part.price%type := 1.239;
  prices part.price%type[] := array[1.005, 2];
  whole part%rowtype;
  same alias for n;
  "Mixed Case" text = 'm';
begin
  declare n int default n + 1;
  begin
    raise notice '% % % %', n, top.n, same, "Mixed Case";
    top.n := 10;
  end;
  whole.name := 'bolt';
  raise notice '% % % % %', n, price, prices, whole, whole is null;
end $$;

-- Defaults are evaluated at each entry.
do $$ begin for i in 1..2 loop declare n int; m int := i * 2; begin raise notice '% %', n, m; n := i; end; end loop; end $$;

-- Assignment casts first, and text otherwise.
do $$ declare n int; b boolean; d date; t text;
begin
  n := 2.5; b := 1; d := 20240229; t := true;
  raise notice '% % % %', n, b, d, t;
  n := '7'::text; raise notice '%', n;
  n := now();
exception when others then raise notice '%', sqlstate;
end $$;
do $$ declare n int; begin n := 'seven'; end $$;
do $$ declare n int := 'seven'; begin end $$;
do $$ declare n smallint; big int := 40000; begin n := big; end $$;
do $$ declare name part.name%type; begin name := 'washers'; end $$;
do $$ declare n int not null := 1; begin n := null; end $$;
do $$ declare n positive; begin end $$;
do $$ declare n positive := 1; begin n := n - 1; end $$;
do $$ declare n int; begin n := 1 / 0; end $$;
do $$ declare n int := 0; begin n := 1 / n; end $$;
do $$ declare n int; begin n := g from generate_series(1, 2) g; end $$;
do $$ declare n int; begin n := 1, 2; end $$;
do $$ begin if 1, 2 then null; end if; end $$;
do $$ declare n int := 5; begin n := id from part; raise notice '%', n; end $$;

-- A mistake in a branch not taken stays silent.
do $$ declare n int; begin if false then n := 1 / 0; n := nowhere(); n := 'x'; perform from nowhere; end if; end $$;

-- Names that are both a column and a variable.
insert into part values (1, 'nut', 0.1);
do $$ declare id int := 2; begin perform id from part; end $$;
do $$ #variable_conflict use_column
declare id int := 2; begin raise notice '%', (select id from part); end $$;
do $$ #variable_conflict use_variable
declare id int := 2; begin raise notice '%', (select id from part); end $$;
create function qualified(id int) returns text language plpgsql as $$
begin return (select name from part p where p.id = qualified.id and p.id = $1); end $$;
select qualified(1);

set plpgsql.extra_warnings = 'all';
create function careless(n int) returns void language plpgsql as $$
declare n int; m int;
begin
  select 1 into n, m;
  select g into n from generate_series(1, 2) g;
end $$;
select careless(1);
set plpgsql.extra_errors = 'too_many_rows';
select careless(1);

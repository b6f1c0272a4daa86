create table item (id int, name varchar(10));
insert into item values (1, 'a'), (2, 'b');

create function items() returns setof item language plpgsql as $$
declare i item; r record; n int;
begin
  return next i;
  return next null;
  return next (7, 'z')::item;
  for r in select * from item loop return next r; end loop;
  return query select * from item where id > 1;
  get diagnostics n = row_count; raise notice '% %', n, found;
  return query execute 'select * from item where id > $1' using 5;
  raise notice '%', found;
  return query update item set id = id + 10 returning *;
  return;
  return next i;
end $$;
select * from items();

create function narrow() returns setof item language plpgsql as $$ begin return query select 1; end $$;
select * from narrow();
create function wrong() returns table (id int, name text) language plpgsql as $$ begin return query select * from item; end $$;
select * from wrong();
create function wide() returns setof int language plpgsql as $$ begin return query select 1::bigint; end $$;
select * from wide();
create function rowless() returns setof int language plpgsql as $$ begin return query delete from item; end $$;
select rowless();
create function shapeless() returns setof record language plpgsql as $$ begin return query select 1, 2; end $$;
select shapeless();
select * from shapeless() as (a int, b int);

create function split(inout n int, out half numeric, out int) language plpgsql as $$ begin half := n / 2.0; n := -n; $3 := 0; end $$;
select * from split(3);
select split(null);

create function doubled(x anyelement) returns anyelement language plpgsql as $$
declare result alias for $0; copy x%type := x;
begin result := x + copy; return result; end $$;
select doubled(2), doubled(1.5), doubled(interval '1 day');
create function both_of(a anycompatible, b anycompatible) returns anycompatiblearray language plpgsql as $$ begin return array[a, b]; end $$;
select both_of(1, 2.5);

-- The result is converted after the handlers have been left.
create function unguarded() returns int language plpgsql as $$
begin return 'x'::text; exception when others then return 0; end $$;
select unguarded();
create function nothing() returns void language plpgsql as $$ begin end $$;
select nothing(), nothing() is null;

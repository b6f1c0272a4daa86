-- Arrays are updated in place, which must never show through another reference.
create table kept (items int[]);
create function echo(items int[]) returns int[] language plpgsql immutable as $$ begin return items; end $$;
create function spoil(items int[]) returns int language plpgsql as $$ begin items[1] := -1; items[2] := -2; return 0; end $$;
do $$
declare a int[]; b int[]; r record; c refcursor; n int;
begin
  a[1] := 1; a[2] := 2; b := a; a[1] := 10; raise notice '% %', a, b;
  b := echo(a); a[1] := 20; raise notice '% %', a, b;
  insert into kept values (a); a[1] := 30; raise notice '% %', a, (select items from kept);
  select a as items into r; a := a || 3; raise notice '% %', a, r;
  open c for select a; a[1] := 40; fetch c into b; raise notice '% %', a, b;
  execute 'select $1' into b using a; a[2] := 50; raise notice '% %', a, b;
  n := spoil(a); raise notice '%', a;
  foreach n in array a loop a[3] := n; a := a || n; end loop; raise notice '%', a;
  a := a[1:2]; a := a || a; a := a || a; raise notice '%', a;
  b := '{}'; b := b || a; b[1] := 0; raise notice '% %', a[1], b[1];
  for r in select g from generate_series(1, 3) g loop b := a; a[r.g] := r.g; a := array_append(a, r.g); end loop;
  raise notice '% %', a, b;
  a[1] := 7; b := coalesce(a, b); a[1] := 8; raise notice '%', b[1];
end $$;

create function prefixes(out items int[]) returns setof int[] language plpgsql as $$
begin for i in 1..3 loop items := items || i; return next; end loop; end $$;
select * from prefixes();

do $$ declare a int[]; grid text[] := array_fill(''::text, array[2, 2]); short varchar(2)[];
begin
  a[5] := 5; a[7] := 7; a[3] := 3; a[8] := null; raise notice '%', a;
  a[4:5] := array[40, 50]; raise notice '%', a;
  grid[1][2] := 'x'; grid[2][1] := 'y'; raise notice '%', grid;
  begin grid[3][1] := 'z'; exception when others then raise notice '%', sqlerrm; end;
  begin grid := grid || 'z'::text; exception when others then raise notice '%', sqlerrm; end;
  begin a[null] := 1; exception when others then raise notice '%', sqlerrm; end;
  short[1] := 'abc';
end $$;
do $$ declare n int; begin n[1] := 1; end $$;

create type point2 as (x int, y int[]);
do $$ declare points point2[]; p point2; j jsonb := '{}';
begin
  for i in 1..2 loop points[i].x := i; points[i].y[1] := points[1].x; end loop;
  points[1].x := 1; points[1].y[2] := 2; points[2] := (3, '{4}'); p.y[1] := 5; j['a']['b'] := '1';
  raise notice '% % %', points, p, j;
end $$;

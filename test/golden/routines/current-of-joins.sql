-- WHERE CURRENT OF fails if a subquery of the cursor becomes a join.
create table k (a int);
create table cur (id int primary key, n int);
insert into cur select g, g from generate_series(1, 3) g;
create function try(q text) returns text language plpgsql as $$ declare c refcursor := 'c'; r record; begin open c for execute q; fetch c into r; update cur set n = n where current of c; close c; return 'ok'; exception when others then return sqlerrm; end $$;
select q, try('select * from cur c where ' || q) from unnest(array['id in (select n from cur)', 'exists (select from k) or true', 'not exists (select from k)',
  'not exists (select from k where a = c.id)', 'id not in (select a from k)', 'id in (select 1)', 'id in (values (1), (2))', 'id = (select 1)',
  'exists (select from cur d where d.n = c.id)', 'id = 1 or id in (select n from cur)']) q;

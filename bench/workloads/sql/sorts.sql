-- Sorting by text, for a window, and inside aggregates.
create table sale (id int, reference text, amount numeric(10,2), shop int);
insert into sale select g, md5(g::text), g * 7919::bigint % 100003 / 100.0, g % 200 from generate_series(1, 200000) g;
analyze;
-- timed
select count(*) from (select reference from sale order by reference offset 10) s;
-- timed
select max(running) from (select sum(amount) over (partition by shop order by amount, id) as running from sale) s;
-- timed
select sum(length(list)), sum(prices) from (
  select string_agg(reference, ',' order by id desc) as list, count(distinct amount) as prices from sale group by shop) s;

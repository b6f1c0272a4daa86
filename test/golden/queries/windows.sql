create table lap (runner text, n int, seconds int);
insert into lap values ('ann', 1, 60), ('ann', 2, 62), ('ann', 3, 62), ('ann', 4, null), ('bo', 1, 70), ('bo', 2, 65);

select runner, n, row_number() over w, rank() over (partition by runner order by seconds), dense_rank() over (order by seconds desc nulls last), lag(seconds, 1, 0) over w, lead(seconds) over w, ntile(3) over w
from lap window w as (partition by runner order by n) order by 1, 2;
select n, sum(seconds) over (order by n rows between 1 preceding and 1 following), count(*) over (order by seconds range between 2 preceding and current row),
  array_agg(n) over (order by seconds desc range between current row and 2 following) @> array[n] from lap where runner = 'ann' order by n;
select n, sum(n) over (w groups between 1 preceding and current row exclude ties), sum(n) over (w groups between current row and 1 following exclude group),
  sum(n) over (w range between unbounded preceding and unbounded following exclude current row) from lap where runner = 'ann' window w as (order by seconds) order by n;
select n, first_value(n) over w, last_value(n) over w, nth_value(n, 2) over w, percent_rank() over w, cume_dist() over w
from lap where runner = 'ann' window w as (order by n rows between 1 following and 2 following) order by n;
select d, count(*) filter (where d > '2024-01-01') over (order by d range interval '1 day' preceding) from (values (date '2024-01-01'), ('2024-01-02'), ('2024-01-05')) v (d);
select * from (select runner, n, row_number() over (partition by runner order by n desc) as r from lap) s where r = 1 and n > 2;

select rank() from lap;
select sum(n) over nowhere from lap;
select n from lap where rank() over () = 1;
select sum(n) over (order by n rows -1 preceding) from lap;
select sum(n) over (order by runner range 1 preceding) from lap;
select sum(n) over (w order by n) from lap window w as (order by seconds);

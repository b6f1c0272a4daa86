-- Aggregates over frames that move: what has left a frame leaves no trace in its answer.
create table tide (id int primary key, berth int, n numeric, f float8, span interval, cost money, flags int);
insert into tide values
  (1, 1, 1.500, 1e20, '1 day', 1, 7), (2, 1, 2, 1, 'infinity', 2, 6), (3, 2, 'NaN', 0.1, '2 hours', null, 3),
  (4, 2, 4.25, 0.2, null, null, null), (5, 2, null, 'NaN', '1 month', null, 12), (6, 3, 'Infinity', 0.3, '3 days', 6, 5),
  (7, 4, '-Infinity', 'Infinity', '-infinity', 7, 1), (8, 4, 8, null, '1 second', 8, 9), (9, 6, 8.0, 0.7, '5 days', 9, 8),
  (10, null, 123456789012345678901234567890, 0.1, '6 days', 10, 2), (11, null, 0.00, 0.2, '7 days', 11, 4);
select id, sum(n) over w, avg(n) over w, var_pop(n) over w, stddev(n) over w, min(n) over w, max(n) over w
from tide window w as (order by id rows 1 preceding) order by id;
select id, sum(f) over w, avg(f) over w, max(f) over w, sum(span) over w, avg(span) over w, sum(cost) over w
from tide window w as (order by id rows between 1 preceding and 1 following) order by id;
select id, bit_and(flags) over w, bit_or(flags) over w, bit_xor(flags) over w, bool_and(flags > 2) over w, any_value(flags) over w, count(flags) over w
from tide window w as (order by id rows between 1 following and 3 following) order by id;
select id, sum(id) over w, min(id) over w, max(id) over w, first_value(id) over w, last_value(id) over w, nth_value(id, 2) over w
from tide window w as (order by id / 3 groups between current row and current row exclude ties) order by id;
select id, sum(id) over w, min(id) over w, max(id) over w
from tide window w as (order by berth range between 1 preceding and 2 following exclude group) order by id;
select id, sum(n) over w, max(n) over w, range_intersect_agg(int4range(id, id + 4)) over w
from tide window w as (order by id rows between current row and unbounded following exclude current row) order by id;
select id, sum(span) over (order by id rows 5 preceding) from tide order by id;
-- FILTER guards the arguments.
select id, sum(12 / (id % 3)) filter (where id % 3 <> 0) over (order by id rows 2 preceding) from tide order by id;

-- A user's functions are called as often as in PostgreSQL, and in the same order.
create function took(state text, x int) returns text language plpgsql as $$ begin raise notice 'step %', x; return state || '+' || x; end $$;
create function gave(state text, x int) returns text language plpgsql as $$ begin raise notice 'inverse %', x; return state || '-' || x; end $$;
create function ended(state text) returns text language plpgsql as $$ begin raise notice 'final %', state; return state; end $$;
create aggregate trail(int) (sfunc = took, stype = text, initcond = 'plain', finalfunc = ended,
  msfunc = took, minvfunc = gave, mstype = text, minitcond = 'moving', mfinalfunc = ended);
select trail(id) over (order by id rows 1 preceding) from tide where id < 5;
select trail(id) over (order by id rows between 5 preceding and 5 following) from tide where id < 4;
select trail(id) over (order by berth range between current row and unbounded following) from tide where id < 5;
select trail(id) over (order by id rows between 2 following and unbounded following) from tide where id < 5;
select trail(id) over (order by id rows 2 preceding exclude current row) from tide where id < 5;
select trail((select id)) over (order by id rows 1 preceding) from tide where id < 4;
select trail((select 1)) over (order by id rows 1 preceding) from tide where id < 4;
select trail(id) filter (where id <> 2) over (order by id rows 1 preceding) from tide where id < 5;
create aggregate spent_trail(int) (sfunc = took, stype = text, initcond = 'plain', finalfunc = ended, finalfunc_modify = read_write,
  msfunc = took, minvfunc = gave, mstype = text, minitcond = 'moving', mfinalfunc = ended, mfinalfunc_modify = read_only);
select spent_trail(id) over (order by id) from tide where id < 3;

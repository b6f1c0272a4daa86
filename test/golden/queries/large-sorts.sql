-- Enough rows to be sorted by ranks. Each order is reported as a digest of the ids.
create table sample as
select g as id,
  case when g % 41 > 0 then g * 7919 % 23 - 11 end as small,
  case g % 7 when 0 then 9007199254740993 + g % 5 when 1 then -9007199254740993 - g % 5 else g * 7919::bigint % 1009 end as wide,
  case g % 29 when 0 then 'NaN' when 1 then 'Infinity' when 2 then '-Infinity' when 3 then null when 4 then '-0' else (g * 31 % 97 - 40) / 8.0::float8 end as real,
  case g % 13 when 0 then 'NaN' when 1 then 1 + (g % 9) * 1e-25 when 2 then 1.00 when 3 then null else g * 17 % 211 / 4.0 end as exact,
  (g * 17 % 211)::numeric(8, 2) as price,
  case when g % 37 > 0 then 'a long prefix that they share/' || left(md5((g % 1500)::text), g % 33) end as path,
  repeat('x', g % 50) || md5(g::text) as padded,
  (array['é', 'ÿ', 'Ā', '漢', '😀', U&'\FFFD', 'z', ''])[1 + g % 8] || (array['😀', 'a', 'ā'])[1 + g % 3] || g % 700 as unicode,
  case when g % 11 > 0 then 'kind ' || g % 6 end as kind,
  md5(g::text)::uuid as uid,
  g % 3 = 0 as flag,
  case g % 53 when 0 then 'infinity' else timestamp '2024-01-01' + g * 7919 % 500 * interval '1 hour' end as moment,
  g * 13 % 40 * interval '1 day' as span
from generate_series(1, 3000) g;

create function order_by(keys text) returns text language plpgsql as $$
declare
  by_query text;
  by_aggregate text;
begin
  execute format('select md5(array(select id from sample order by %s, id desc)::text)', keys) into by_query;
  execute format('select md5(array_agg(id order by %s, id desc)::text) from sample', keys) into by_aggregate;
  return left(by_query, 8) || ' ' || left(by_aggregate, 8);
end $$;

select key, order_by(key), order_by(key || ' desc') as descending, order_by(key || ' nulls first, small desc') as with_another
from unnest('{small,wide,real,exact,price,path,padded,unicode,kind,uid,flag,moment,span}'::text[]) key;

select count(distinct small), count(distinct wide), count(distinct real), count(distinct exact), count(distinct path), count(distinct span) from sample;
select sum(price), avg(price), sum(exact) filter (where exact <> 'NaN'), sum(wide::numeric), sum(exact) from sample;
select sum(rank * id), sum(running) from (
  select id, dense_rank() over w as rank, sum(price) over w as running from sample window w as (partition by kind order by small)) ranked;
-- Floats, intervals and padded texts, with values that are equal but look different.
create table mixed as
select g as id,
  case g % 50 when 0 then 'NaN' when 1 then 'Infinity' when 2 then '-Infinity' when 3 then null when 4 then '-0' when 5 then 0 else g * 37 % 101 / 7.0::float8 - 5 end as f,
  case g % 40 when 0 then 'infinity' when 1 then '-infinity' when 2 then null when 3 then '1 month' when 4 then '30 days' when 5 then interval '9000 years' + g % 3 * interval '1 microsecond' else g * 31 % 97 * interval '13 hours' end as span,
  case g % 30 when 0 then null when 1 then 'ab' when 2 then 'ab  ' when 3 then E'ab\t' else (g * 7919 % 503)::text || repeat(' ', g % 3) end::bpchar as padded
from generate_series(1, 600) g;
select md5(string_agg(id::text, ',' order by f, id)), md5(string_agg(id::text, ',' order by f::float4 desc nulls last, id)) from mixed;
select md5(string_agg(id::text, ',' order by span, id)), md5(string_agg(id::text, ',' order by span desc nulls last, id)) from mixed;
select md5(string_agg(id::text, ',' order by padded collate "C", id)), md5(string_agg(id::text, ',' order by padded desc, id)) from mixed;
select md5(string_agg(id::text, ',' order by f, id)), md5(string_agg(id::text, ',' order by span, id)) from mixed where id % 50 > 5 and id % 40 > 2 and id % 40 <> 5;
-- Groups with more values than are hashed in one batch.
select g % 2, count(distinct g % 3001), count(distinct (g % 2503)::text), count(distinct round(g % 700 / 4.0, g % 3 + 2))
from generate_series(1, 9000) g group by 1 order by 1;

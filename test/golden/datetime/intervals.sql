-- Intervals: their grammar, styles, modifiers and arithmetic.
CREATE TABLE span (i interval);
INSERT INTO span VALUES ('1.5 years 2 weeks ago'), ('-1-2 +3 -4:05:06.7'), ('P1Y2M3DT4H5M6.5S'), ('P0001-02-03T04:05'), ('0'), ('infinity');
SELECT i, -i, i * 1.5, i / 7, justify_interval(i), extract(epoch FROM i) FROM span;
SELECT sum(i), avg(i), percentile_cont(0.4) WITHIN GROUP (ORDER BY i) FROM span WHERE isfinite(i);
SELECT interval '5' hour, interval '2 3:04:05' day to minute, interval '3:04' minute to second, '1.256 s'::interval(2), interval '1 mon' = '30 days';
SELECT interval '1 day 2 days';
SELECT interval '3000000000 days';
SELECT interval 'infinity' - interval 'infinity';
SET IntervalStyle = sql_standard;
SELECT i, interval '-1 2:03' FROM span;
SET IntervalStyle = iso_8601;
SELECT i FROM span;
SET IntervalStyle = postgres_verbose;
SELECT i FROM span;

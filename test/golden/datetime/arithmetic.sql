-- Calendar arithmetic, around a change of the clocks too.
SET TimeZone = 'America/Chicago';
SELECT date '2032-01-31' + 30, date '2032-01-31' + interval '1 month', date '2032-03-01' - date '2031-03-01', time '23:00' + interval '2 hours';
SELECT t + '1 day', t + '24 hours', date_add(t, '1 day', 'UTC'), t AT TIME ZONE 'Asia/Tokyo', t AT TIME ZONE interval '-3:30', t AT LOCAL
FROM (VALUES (timestamptz '2031-03-08 12:00')) v(t);
SELECT timestamptz '2031-03-09 02:30', timestamptz '2031-11-02 01:30', timestamp '2031-01-01' AT TIME ZONE 'UTC+3';
SELECT age(timestamp '2031-03-01', '1990-07-31 12:00'), timestamp '2031-03-01' - '1990-07-31 12:00';
SELECT unit, extract_value, date_trunc(unit, t)
FROM (VALUES (timestamptz '2031-08-17 19:45:12.345')) v(t), unnest('{millisecond,hour,week,quarter,decade,century}'::text[]) unit, date_part(unit, t) extract_value;
SELECT extract(julian FROM timestamp '2031-08-17 06:00'), extract(isoyear FROM date '2033-01-01'), extract(year FROM date 'infinity'), extract(timezone FROM timetz '1:00-04');
SELECT extract(hour FROM date '2031-08-17');
SELECT date_trunc('fortnight', timestamp '2031-08-17');
SELECT date_bin('20 minutes', timestamp '2031-08-17 19:45', '2040-01-01 00:05');
SELECT make_date(-44, 3, 15), make_time(8, 15, 1.5), make_timestamptz(2031, 1, 2, 3, 4, 5, '+2'), make_interval(weeks => 1, secs => 0.5), to_timestamp(1e9);
SELECT make_date(2031, 2, 30);
SELECT (date '2031-01-01', interval '5 days') OVERLAPS (date '2031-01-05', date '2031-02-01'), date '2031-01-01' < timestamptz '2031-01-01 00:01';
SELECT generate_series(timestamptz '2031-03-08', '2031-03-10', '1 day');
SELECT d, count(*) OVER (ORDER BY d RANGE interval '2 days' PRECEDING) FROM (VALUES (date '2031-01-01'), ('2031-01-03'), ('2031-01-09')) v(d);
SELECT date '5874897-12-31' + 1;
SELECT current_date = now()::date, localtimestamp = now()::timestamp, current_time = now()::timetz;

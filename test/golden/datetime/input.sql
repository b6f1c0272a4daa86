-- The grammar of dates and times, and each style of output.
SELECT t, t::timestamptz FROM (VALUES
  ('2031-07-09T08:15:30.25+05:30'), ('July 9, 2031 8:15 PM PDT'), ('7/9/31'), ('20310709 081530'), ('2031.190'), ('J2463057.5'),
  ('9-Jul-2031 24:00 Europe/Oslo'), ('0300-03-01 BC'), ('epoch'), ('-infinity'), ('2031-07-09 08:15 EST5EDT')) v(t);
SELECT '08:15:30.1236'::time(3), '8:15 pm -0330'::timetz, '2031-01-09 08:15 America/Denver'::timetz, 'allballs'::time;
SELECT '2031-02-29'::date;
SELECT '13/13/2031'::date;
SELECT '2031-07-09 08:15 Mars/Olympus'::timestamptz;
SELECT '2031-07-09 08:15+17'::timestamptz;
SELECT '294277-01-01'::timestamp;
SELECT 'teatime'::time;
SET TimeZone = 'Europe/Lisbon';
SET DateStyle = 'Postgres, DMY';
SELECT '9/7/2031'::date, '9/7/2031 8:15'::timestamptz, '1800-01-01'::timestamptz;
SET DateStyle = 'SQL, MDY';
SELECT '9/7/2031'::date, '9/7/2031 8:15'::timestamptz;
SET DateStyle = German;
SELECT '9/7/2031'::date, '9/7/2031 8:15'::timestamp;

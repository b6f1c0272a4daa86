-- to_char, to_date and to_timestamp.
SET TimeZone = 'Australia/Adelaide';
SELECT to_char(timestamptz '2031-01-02 15:04:05.678', f) FROM (VALUES
  ('FMDay, FMDDth "of" FMMonth Y,YYY A.D.'), ('HH12:MI:SS.MS pm TZ OF'), ('IYYY-IW-ID DDD Q CC J RM'), ('MONTH|dy|SSSS|FF2')) v(f);
SELECT to_char(interval '3 days 27:04', 'DD HH24:MI'), to_char(timestamp 'infinity', 'YYYY');
SELECT to_char(interval '1 day', 'Day');
SELECT to_timestamp(t, f) FROM (VALUES
  ('2 jan 31, 3:04 PM', 'DD Mon YY, HH:MI AM'), ('20310102150405', 'YYYYMMDDHH24MISS'), ('2031-01-02 15 -03:30', 'YYYY-MM-DD HH24 TZH:TZM'),
  ('2031-01-02 EST', 'YYYY-MM-DD TZ'), ('2031 10 3', 'IYYY IW ID'), ('2031 60 .5', 'YYYY DDD .MS')) v(t, f);
SELECT to_date('44 BC', 'YYYY BC');
SELECT to_date('2031-02-30', 'YYYY-MM-DD');
SELECT to_date('2031 Smarch', 'YYYY Month');
SELECT to_date('203', 'YYYYMM');
SELECT to_date('2031 1', 'YYYY IW');
SELECT to_timestamp('15', 'HH12');

-- Ranges, built in and defined.
SELECT '(1,5]'::int4range, '(1,2)'::int8range, '[1.5,]'::numrange, ' EMPTY '::daterange, '[2031-01-01,infinity]'::daterange, tsrange('2031-01-01', NULL, '(]');
SELECT '[5,1]'::int4range;
SELECT '[1,2,3]'::int4range;
SELECT int4range(1, 2, '<>');
SELECT int4range(1, 2147483647, '[]');
SELECT lower(r), upper(r), lower_inc(r), upper_inc(r), lower_inf(r), upper_inf(r), isempty(r)
FROM (VALUES ('(1,2]'::numrange), ('(,)'), ('empty')) v(r);
SELECT r, r @> 3.0, r <@ s, r && s, r << s, r >> s, r &< s, r &> s, r -|- s, r < s, r * s, range_merge(r, s)
FROM (VALUES ('[1,3)'::numrange), ('[3,4]'), ('(5,)'), ('empty')) v(r), numrange(3, 6) s;
SELECT int4range(1, 4) + int4range(4, 8), int4range(1, 8) - int4range(5, 9);
SELECT int4range(1, 2) + int4range(4, 8);
SELECT int4range(1, 8) - int4range(3, 4);
CREATE TYPE letter_range AS RANGE (subtype = text);
SELECT letter_range('a b', 'k'), '[c,f]'::letter_range @> 'd'::text, letter_multirange(letter_range('a', 'c'), letter_range('b', 'e'));

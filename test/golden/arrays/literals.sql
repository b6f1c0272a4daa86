-- Reading and writing arrays.
SELECT '{ pear , "two words", NULL, "NULL", a\,b, "" }'::text[], '[0:1][-1:0]={{1,2},{3,4}}'::int[], '{{},{}}'::int[];
SELECT '{1.005,2}'::numeric(4,2)[], '{abcdef}'::varchar(3)[], ARRAY[ROW(1, 'x y')], ARRAY[int4range(1, 3)];
SELECT '7 8 9'::int2vector, ('7 8 9'::oidvector)[0], array_dims('7 8'::int2vector), ''::oidvector;
SELECT '{{1,2},{3}}'::int[];
SELECT '[1:3]={1,2}'::int[];
SELECT '{1,,2}'::int[];
SELECT '{"a"b}'::text[];
SELECT '{1} x'::int[];
SELECT '[2:1]={}'::int[];
SELECT '{{{{{{{1}}}}}}}'::int[];
SELECT ARRAY[ARRAY[1], ARRAY[2, 3]];

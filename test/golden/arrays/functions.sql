-- Functions, operators and aggregates over arrays.
SELECT 0 || '[5:6]={1,2}'::int[] || 3, ARRAY[[1, 2]] || ARRAY[3, 4], ARRAY[1] || NULL::int[], array_append(NULL, 'a');
SELECT ARRAY[[1, 2]] || ARRAY[3];
SELECT array_append(ARRAY[[1]], 2);
SELECT array_fill('x'::text, '{2,1}', '{0,4}'), array_fill(1, '{0}');
SELECT array_fill(1, '{2}', '{1,1}');
SELECT array_ndims(a), array_dims(a), array_length(a, 2), array_lower(a, 1), array_upper(a, 1), cardinality(a)
FROM (VALUES ('[3:4][1:1]={{1},{2}}'::int[]), ('{}')) v(a);
SELECT array_position(a, 4), array_position(a, 4, 2), array_positions(a, NULL), array_remove(a, 4), array_replace(a, NULL, 0)
FROM (VALUES ('{4,NULL,4,9}'::int[])) v(a);
SELECT array_sort(a), array_sort(a, true), array_sort(a, true, false), array_reverse(a), trim_array(a, 1)
FROM (VALUES ('{2,NULL,3,1}'::int[]), ('{{2,1},{1,9}}')) v(a);
SELECT array_sort(ARRAY['1', '2']::json[]);
SELECT array_sort(array_shuffle('{1,2,3}'::int[])), cardinality(array_sample('{1,2,3}'::int[], 2));
SELECT '{1,2,NULL}'::int[] @> '{2}', '{NULL}'::int[] <@ '{NULL}', '{1.0}'::numeric[] && '{1.00}', '{1,2}'::int[] < '{1,NULL}', '[0:0]={1}'::int[] = '{1}';
SELECT ARRAY['1']::json[] = ARRAY['1']::json[];
SELECT array_to_string('{a,NULL,b}'::text[], '-'), array_to_string('{a,NULL,b}'::text[], '-', '?'), width_bucket(5, '{1,5,9}'::int[]);
SELECT generate_subscripts('[4:5]={a,b}'::text[], 1, true), unnest('{{1},{2}}'::int[]);
SELECT array_agg(a ORDER BY a), min(a), max(a), array_agg(a[1] ORDER BY a) FROM (VALUES ('{2,1}'::int[]), ('{NULL,3}')) v(a);
SELECT array_agg(a) FROM (VALUES ('{1}'::int[]), ('{1,2}')) v(a);

-- Multiranges.
SELECT '{[7,9), empty, [1,3], [4,5)}'::int4multirange, nummultirange(), int4range(1, 2)::int4multirange, multirange(numrange(1, 2));
SELECT '{[1,2) [3,4)}'::int4multirange;
SELECT '{[1,2),}'::int4multirange;
SELECT int4multirange(int4range(1, 2), NULL);
SELECT m + n, m - n, m * n, m @> 5, m @> int4range(2, 7), m && n, m -|- int4range(9, 10), m << n, range_merge(m), lower(m), upper_inf(m)
FROM (VALUES ('{[1,4),[6,9)}'::int4multirange), ('{}')) v(m), int4multirange(int4range(3, 7)) n;
SELECT unnest('{(,0),[2,3]}'::nummultirange);
SELECT range_agg(r), range_intersect_agg(r), range_agg(multirange(r)) FROM (VALUES (int4range(1, 5)), ('[3,8)'), (NULL)) v(r);

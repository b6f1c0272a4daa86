-- What json keeps and jsonb normalises, and how each refuses bad text.
SELECT t::json, t::jsonb FROM (VALUES ('{"bb": 1.50,  "c": [1e2, -0], "bb": "\u00e9\n", "__proto__": {}}'), ('"\ud83d\ude00"')) v(t);
SELECT '"\u0000"'::json;
SELECT '"\u0000"'::jsonb;
SELECT '"\ud83d"'::jsonb;
SELECT '{"a": 1,}'::json;
SELECT '[1 2]'::jsonb;
SELECT '[01]'::json;
SELECT '"\q"'::json;
SELECT E'{\n"a rather long key, so that the context is cut short": nothing, "b": 1}'::jsonb;
SELECT ''::json;
SELECT repeat('[', 100000)::jsonb;
SELECT j FROM (VALUES ('{}'::jsonb), ('[]'), ('[0]'), ('null'), ('"a"'), ('2'), ('true')) v(j) ORDER BY j;
SELECT '2.5'::jsonb::int, 'null'::jsonb::bool, '1e-2'::jsonb::float8, '1.0'::jsonb = '1.00';
SELECT '"2"'::jsonb::int;

-- Between SQL values and JSON.
CREATE TYPE stop AS (name varchar(5), at timestamptz, zones int[], extra jsonb);
SET TimeZone = 'Asia/Kolkata';
SELECT to_json(s), to_jsonb(s), row_to_json(s, true) FROM (SELECT ROW('quay', '2031-02-03 04:05', '{{1},{2}}', '[]')::stop) v(s);
SELECT json_build_object('n', 'NaN'::numeric, 2, 1e20::float8, true, NULL), jsonb_build_array(VARIADIC '{1,NULL}'::int[]), array_to_json('{{1},{2}}'::int[], true);
SELECT json_build_object('a');
SELECT jsonb_build_object(NULL, 1);
SELECT json_build_object(ARRAY[1], 1);
SELECT json_object('{a,1,b,NULL}'), jsonb_object('{a,b}', '{1,2}');
SELECT json_agg(v), jsonb_agg_strict(n), json_object_agg(k, n), jsonb_object_agg_strict(k, n) FROM (VALUES ('a', 1), ('b', NULL)) v(k, n);
SELECT json_object_agg_unique(k, 1) FROM (VALUES ('a'), ('a')) v(k);
SELECT * FROM jsonb_populate_record('(old,,{9},)'::stop, '{"zones": [[1], [2]], "extra": "text", "other": 1}');
SELECT * FROM json_populate_recordset(NULL::stop, '[{"name": 12, "zones": "{3}"}, {}]');
SELECT * FROM jsonb_to_record('{"s": {"name": "pier"}, "n": 1.5}') AS t(s stop, n numeric);
SELECT * FROM json_to_recordset('[{"a": [1, 2]}]') AS t(a text);
SELECT jsonb_populate_record(NULL::stop, '{"zones": [[1], 2]}');
SELECT jsonb_populate_record_valid(NULL::stop, '{"name": "too long"}');
SELECT json_populate_record(NULL::record, '{}');

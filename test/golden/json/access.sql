-- Looking inside documents and changing them.
CREATE TABLE note (body jsonb, raw json);
INSERT INTO note SELECT t::jsonb, t::json FROM (VALUES ('{"tags": ["x",  null, {"n": 2}], "by": null}')) v(t);
SELECT body -> 'tags', raw -> 'tags', body #>> '{tags,-1,n}', raw -> 'tags' ->> 0, body ->> 'by', body['tags'][2]['n'] FROM note;
SELECT body @> '{"tags": [{}]}', body ? 'by', body ?| '{a,b}', body ?& '{by,tags}', jsonb_typeof(body -> 'by'), json_array_length(raw -> 'tags') FROM note;
SELECT e.*, t.* FROM note, jsonb_each(body) e, json_array_elements_text(raw -> 'tags') WITH ORDINALITY t ORDER BY 1, 4;
SELECT json_object_keys('[1]');
SELECT jsonb_array_elements('{}');
SELECT body - 'by', body #- '{tags,1}', body || '[1]', jsonb_set(body, '{tags,9}', '0'), jsonb_insert(body, '{tags,0}', '0', true) FROM note;
SELECT jsonb_set_lax(body, '{by}', NULL, true, 'delete_key'), jsonb_strip_nulls(body, true), json_strip_nulls(raw), jsonb_pretty(body) FROM note;
SELECT jsonb_set(body, '{tags,x}', '0') FROM note;
SELECT jsonb_insert(body, '{by}', '0') FROM note;
UPDATE note SET body['grid'][1]['cell'] = '7', body['tags'][4] = 'true' RETURNING body;
UPDATE note SET body['by']['name'] = '1';

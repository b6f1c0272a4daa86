-- The hstore extension.
CREATE EXTENSION hstore;
CREATE TABLE bike (gears int, colour text, traits hstore);
INSERT INTO bike VALUES (3, NULL, 'bell => t, "top speed"=>25, rack=>NULL, bell=>f');
SELECT traits, traits -> 'bell', traits -> '{rack,top speed}'::text[], traits ? 'rack', defined(traits, 'rack'), traits @> 'bell=>t', traits['bell'] FROM bike;
SELECT traits || 'bell=>no', traits - 'rack'::text, traits - 'bell=>f'::hstore, slice(traits, '{bell}'), akeys(traits), %# traits FROM bike;
SELECT traits::json, hstore_to_jsonb_loose(traits), to_jsonb(bike) FROM bike;
SELECT (each(traits)).* FROM bike;
SELECT hstore(bike) - 'traits'::text, bike #= 'gears=>21, colour=>red', hstore('{a,b}'::text[], '{1,NULL}'), hstore('{{k,v}}'::text[]) FROM bike;
UPDATE bike SET traits['lamp'] = 'on' RETURNING traits;
SELECT 'a=>'::hstore;
SELECT 'a=b'::hstore;
SELECT hstore('{a}'::text[]);

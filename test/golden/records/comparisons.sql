-- Records are compared field by field, each under its own type and collation.
CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TABLE handles (id int, handle text COLLATE blind);
INSERT INTO handles VALUES (1, 'wren');
CREATE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE 'changed'; RETURN NEW; END $$;
CREATE TRIGGER changed BEFORE UPDATE ON handles FOR EACH ROW WHEN (OLD.* IS DISTINCT FROM NEW.*) EXECUTE FUNCTION note_change();
UPDATE handles SET handle = 'WREN';
INSERT INTO handles VALUES (1, 'Wren');
SELECT count(DISTINCT handles) FROM handles;
DO $$
DECLARE have record; want record;
BEGIN
  SELECT relname::text INTO have FROM pg_class WHERE relname = 'handles';
  SELECT 'handles'::text INTO want;
  RAISE NOTICE 'differs: %', have IS DISTINCT FROM want;
END $$;
create table names (n text collate "en-x-icu");
insert into names values ('b'), ('A'), ('a'), ('B');
select names from names order by names;
select row(n) from names order by 1;
select max(names), min(row(n)) from names;
select array_agg(distinct r) from (select row(n, 1) r from names) s;
select a = b, a < b, array[a] = array[b], a *= b from handles a, handles b where a.handle::bytea = 'WREN' and b.handle::bytea = 'Wren';
select count(*) from (select handles from handles group by 1) s;
select count(*) from (select row(handle) from handles union select row(handle) from handles) s;
select count(*) from handles a join handles b on a = b;
create table holders (h handles unique);
insert into holders select handles from handles;
select a < b from (select row('a' collate "C") a, row('a'::text) b) s;
select a = b from (select row(1, 'a' collate "C") a, row(2, 'a'::text) b) s;
select a = b from (select row(null::text collate "C") a, row('a'::text) b) s;
select a = b from (select row('a'::name) a, row('a'::name collate "default") b) s;
select a = b from (select row(array['a'] collate "C") a, row(array['a']) b) s;
select a = b from (select row('a'::char collate "C") a, row('a'::char) b) s;
select a = b from (select row('a'::varchar collate "C") a, row('ab'::varchar) b) s;
select a < b from (select row('a'::varchar collate "C") a, row('a'::varchar) b) s;
select a *= b from (select row('a' collate "C") a, row('a'::text) b) s;
do $$ declare a record; b record; t text := 'x'; begin a := row(t); select 'x'::text into b; raise notice '%', a = b; select t into a; raise notice '%', a = b; end $$;
create function pair(out a text, out b name) language sql as $$ select 'x', 'y'::name $$;
select p = r, pair() = r from pair() p, (select row('x'::text, 'y'::name) r) s;

-- Anonymous records of unlike types cannot be sorted together.
select row(1) union select row('a'::text);
select row(1) union select row(1::bigint);
select row(1) union select row(1, 2);
select row(1, 2) union select row(2, 'a'::text) order by 1;
select distinct r from (values (row(1)), (row(2.5))) v (r);
select r from (values (row(1)), (row(2.5))) v (r) group by r;
select row(1) intersect select row(2.5);
select row(1) except select row(2.5);
select row(1, 2::money) union select row(1, 2::money);
with recursive t (r) as (select row(1, 2::money) union select r from t) select * from t;
with recursive t (r) as (select row(1, 2) union select r from t) select * from t;
with recursive t (r) as (select 2::money union select r from t) select * from t;
with recursive t (r) as (select array[B'1'] union select r from t) select * from t;

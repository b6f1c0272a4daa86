-- A volatile function is called as often as in PostgreSQL.
create table job (id int, queue int);
insert into job select n, n % 3 from generate_series(1, 9) n;
create sequence calls;
create function counted(n int) returns int language plpgsql as $$ begin perform nextval('calls'); return n; end $$;
select count(*) from job where counted(id) > 0 and queue = (select 1);
select currval('calls');
alter sequence calls restart;
select queue, sum(counted(id)) from job group by queue having queue = 1;
select currval('calls');
create sequence batch;
create view new_batch as select nextval('batch') as n;
with b as (select n from new_batch) select id, (select n + 0 * id from b) from job where id < 4 order by id;
CREATE TABLE plants (id int);
CREATE TABLE watered (id int);
INSERT INTO plants VALUES (1), (2);
CREATE FUNCTION water(p int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN INSERT INTO watered VALUES (p); RETURN p; END $$;
WITH work AS (SELECT water(id) FROM plants), done AS (SELECT count(*) FROM work)
SELECT count(*) FROM plants, done;
SELECT * FROM watered ORDER BY id;
TRUNCATE watered;
WITH work AS (SELECT water(id) FROM plants), done AS (SELECT count(*) FROM work)
SELECT 'finished' AS state FROM done;
SELECT * FROM watered ORDER BY id;
CREATE TABLE letters (id serial PRIMARY KEY, body text);
CREATE FUNCTION post_all(bodies text[]) RETURNS SETOF int LANGUAGE plpgsql AS $$
BEGIN RETURN QUERY INSERT INTO letters (body) SELECT unnest(bodies) RETURNING id; END $$;
CREATE TABLE sacks (names text[], bodies text[]);
INSERT INTO sacks VALUES ('{ann,bo,cy}', '{one,two,three}');
SELECT who.name, sent.id
FROM sacks s
CROSS JOIN LATERAL unnest(s.names) WITH ORDINALITY AS who (name, n)
CROSS JOIN LATERAL post_all(s.bodies) WITH ORDINALITY AS sent (id, n)
WHERE who.n = sent.n ORDER BY who.name;
SELECT count(*) FROM letters;
CREATE TABLE tags (id serial, word text);
INSERT INTO tags (word) VALUES (unnest(ARRAY['red', 'blue']));
INSERT INTO tags (word) VALUES ('green') RETURNING id;
CREATE FUNCTION loud(n int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE 'called with %', n; RETURN n; END $$;
CREATE TABLE batches (size int);
INSERT INTO batches VALUES (0), (2);
SELECT loud(size), generate_series(1, size) FROM batches;
SELECT 10 / size, generate_series(1, size) FROM batches;
SELECT loud(size), generate_series(1, size) + 1 FROM batches;
select id from (select id, loud(id) from job) q where id = 2;
select count(*) from job where id < 3 and loud(0) = 0;
select count(*) from job where (select loud(0)) = 0;

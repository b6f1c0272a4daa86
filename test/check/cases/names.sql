CREATE PROCEDURE n1(name text, p_table text, p_ids int[], p_column text) LANGUAGE plpgsql AS $$
DECLARE
  c CURSOR FOR SELECT nme FROM boats; -- unknown-column
  n int := (SELECT count(*) FROM boat); -- unknown-table
BEGIN
  OPEN c;
  DELETE FROM boats WHERE name = 'x'; -- ambiguous-name
  INSERT INTO logbook VALUES ("all well"); -- double-quoted-string
  IF p_table = "boats" THEN NULL; END IF; -- double-quoted-string
  DELETE FROM p_table; -- variable-as-name
  TRUNCATE p_table; -- variable-as-name
  DROP TABLE IF EXISTS p_table; -- variable-as-name
  UPDATE boats SET p_ids = NULL; -- variable-as-name
  TRUNCATE logbok; -- unknown-table
  PERFORM FROM yard.repair; -- unknown-table
  PERFORM nextval('no_sequence'); -- unknown-table
  PERFORM FROM trips WHERE boat NOT IN (p_ids); -- type-mismatch
  WHILE n IN (p_ids) LOOP NULL; END LOOP; -- type-mismatch
  RAISE NOTICE '%', ifnull(n, 0); -- unknown-function
  CALL mesure(1, n); -- unknown-function
  PERFORM fleet(1); -- unknown-function
  PERFORM 1::number; -- unknown-type
  PERFORM * FROM pair(); -- result-mismatch
  INSERT INTO trips (boat, prt) VALUES (1, 'x'); -- unknown-column
  CREATE VIEW recent AS SELECT * FROM trips WHERE miles > n; -- variable-in-utility
  CREATE INDEX ON trips (port) WHERE miles > $3[1]; -- variable-in-utility
  ALTER TABLE trips ADD CHECK (miles < n); -- variable-in-utility
  CREATE TABLE crew (size int DEFAULT n); -- variable-in-utility
  SET search_path = p_table; -- variable-in-utility
  CREATE SCHEMA p_column; -- variable-as-name
  GRANT SELECT ON boats TO p_column; -- variable-as-name
  CREATE TEMP TABLE picked AS SELECT id FROM boats WHERE id > n;
  PERFORM idd FROM picked; -- unknown-column
END $$;
CREATE FUNCTION n2() RETURNS TABLE (port text) LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY SELECT port FROM trips; -- ambiguous-name
END $$;
CREATE TABLE gone (a int);
CREATE FUNCTION n3() RETURNS int LANGUAGE sql AS $$
  SELECT a FROM gone -- unknown-table
$$;
DROP TABLE gone;
CREATE FUNCTION n4() RETURNS int LANGUAGE sql AS $$
  SELECT 1;
  SELECT name FROM boats -- result-mismatch
$$;
CREATE FUNCTION n5() RETURNS text LANGUAGE sql AS $$
  SELECT "without a name" FROM boats -- double-quoted-string
$$;
DO $$ BEGIN
  IF false THEN
    UPDATE boats SET mored = true; -- unknown-column
  END IF;
END $$;
DO $$ BEGIN
  UPDATE bots SET moored = true; -- unknown-table
END $$;
CREATE FUNCTION n6(x anyelement) RETURNS anyelement LANGUAGE plpgsql AS $$
BEGIN
  PERFORM FROM nowhere WHERE a = x; -- unknown-table
  RETURN x;
END $$;
CREATE PROCEDURE n7(heading text, target text, miles int) LANGUAGE plpgsql AS $$
BEGIN
  ALTER TABLE trips ADD COLUMN heading text; -- variable-as-name
  CREATE TEMP TABLE target AS SELECT * FROM boats; -- variable-as-name
  ALTER TABLE trips ALTER miles SET DEFAULT miles; -- variable-in-utility
END $$;
CREATE FUNCTION n8(ids int[]) RETURNS SETOF boats LANGUAGE sql AS $$
  SELECT * FROM boats WHERE id IN (ids) -- type-mismatch
$$;
CREATE FUNCTION n9(source text) RETURNS bigint LANGUAGE sql AS $$
  SELECT count(*) FROM source -- variable-as-name
$$;

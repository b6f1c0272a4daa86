CREATE FUNCTION f1() RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  RETURN 1;
EXCEPTION WHEN OTHERS THEN
  RAISE NOTICE 'failed';
END $$; -- missing-return
CREATE FUNCTION f2() RETURNS int LANGUAGE plpgsql AS $$
DECLARE r record;
BEGIN
  FOR r IN SELECT id FROM boats LOOP
    RETURN r.id;
  END LOOP;
END $$; -- missing-return
CREATE FUNCTION f3(n int) RETURNS int LANGUAGE plpgsql AS $$
<<whole>> BEGIN
  LOOP
    EXIT WHEN n > 9;
    CONTINUE;
    n := n + 1; -- unreachable-code
  END LOOP;
END whole $$; -- missing-return
CREATE PROCEDURE f4(n int) LANGUAGE plpgsql AS $$
BEGIN
  IF n < 0 THEN
    RAISE 'negative';
    DELETE FROM trips; -- unreachable-code
  END IF;
  IF n = 0 THEN RETURN; ELSE RETURN; END IF;
  DELETE FROM boats; -- unreachable-code
END $$;
CREATE FUNCTION f5(n int, OUT total int) LANGUAGE plpgsql AS $$
DECLARE
  idle CURSOR FOR SELECT 1; -- unused-variable
  written int; -- unused-variable
  kept int := 1;
BEGIN
  written := 2;
  DECLARE
    n int := kept; -- shadowed-variable
    kept int := 2; -- shadowed-variable
    spare text := 'x'; -- unused-variable
  BEGIN
    FOR total IN n..kept LOOP NULL; END LOOP; -- shadowed-variable
  END;
END $$;
CREATE FUNCTION f6() RETURNS TABLE (port text) LANGUAGE plpgsql AS $$
DECLARE port text; -- shadowed-variable
BEGIN
  port := 'x';
  RETURN NEXT;
END $$;
CREATE FUNCTION f7(t text) RETURNS void LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  DELETE FROM trips; -- write-in-stable
  PERFORM FROM boats FOR UPDATE; -- write-in-stable
  CREATE TEMP TABLE scratch (a int); -- write-in-stable
  EXECUTE format('UPDATE %I SET a = 1', t); -- write-in-stable
  COMMIT; -- misplaced-statement
  SAVEPOINT s; -- misplaced-statement
  RAISE; -- misplaced-statement
END $$;
CREATE FUNCTION f8() RETURNS int LANGUAGE sql STABLE AS $$
  UPDATE boats SET moored = true RETURNING id -- write-in-stable
$$;
CREATE FUNCTION f9() RETURNS void LANGUAGE sql STABLE
BEGIN ATOMIC
  DELETE FROM trips; -- write-in-stable
END;
CREATE FUNCTION f10(p_key text, p_name text) RETURNS SETOF boats LANGUAGE sql AS $$
  SELECT * FROM boats
   WHERE name LIKE '%$2%' -- quoted-parameter
   ORDER BY $1 DESC -- constant-sort-key
$$;
CREATE PROCEDURE f11(p_key text, p_name text) LANGUAGE plpgsql AS $$
DECLARE r record;
BEGIN
  FOR r IN SELECT rank() OVER (ORDER BY p_key) FROM boats LOOP NULL; END LOOP; -- constant-sort-key
  EXECUTE 'SELECT * FROM boats ORDER BY $1' USING p_key; -- constant-sort-key
  INSERT INTO logbook VALUES ('$1'); -- quoted-parameter
  DELETE FROM boats WHERE name = 'p_name'; -- quoted-parameter
END $$;
CREATE FUNCTION f12(int, text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE rounded numeric; -- unused-variable
BEGIN
  rounded := round($1 / 2.0);
  DELETE FROM trips WHERE left_at < now() - interval '$1 days'; -- quoted-parameter
  RETURN 'Dear $2,'; -- quoted-parameter
END $$;

CREATE FUNCTION refuse(why text) RETURNS void LANGUAGE plpgsql AS $$ BEGIN RAISE '%', why; END $$;
CREATE FUNCTION ok1(n int) RETURNS int LANGUAGE plpgsql AS $$
DECLARE i int;
BEGIN
  FOR i IN 1..n LOOP NULL; END LOOP;
  CASE n WHEN 1 THEN RETURN 1; WHEN 2 THEN PERFORM refuse('two'); END CASE;
END $$;
CREATE FUNCTION ok2(n int) RETURNS int LANGUAGE plpgsql AS $$
DECLARE r record; previous record; ignored int;
BEGIN
  SELECT id INTO ignored FROM boats FOR UPDATE;
  FOR r IN SELECT * FROM trips LOOP
    IF n > 1 THEN n := previous.miles; END IF;
    previous := r;
  END LOOP;
  IF n > 0 THEN SELECT id INTO r FROM boats; ELSE SELECT port INTO r FROM trips; END IF;
  IF n > 0 THEN n := r.id; END IF;
  r := ROW(1, 2);
  LOOP
    IF r.f1 > 0 THEN RETURN '1'; END IF;
  END LOOP;
END $$;
CREATE PROCEDURE ok3() LANGUAGE plpgsql AS $$
BEGIN
  CREATE TEMP TABLE staging (a int);
  ALTER TABLE staging ADD COLUMN b int;
  INSERT INTO staging (a, b) VALUES (1, 2);
  EXECUTE 'CREATE TEMP TABLE made_later (a int)';
  PERFORM a FROM made_later;
  IF to_regclass('optional') IS NOT NULL THEN DELETE FROM optional; END IF;
  BEGIN
    DELETE FROM perhaps;
  EXCEPTION WHEN undefined_table THEN NULL;
  END;
  COMMIT;
END $$;
CREATE FUNCTION ok4() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT count(*) FROM staging); END $$;
CREATE FUNCTION ok5(x anyelement, xs anyarray) RETURNS anyelement LANGUAGE plpgsql AS $$
DECLARE copy x%TYPE; result ALIAS FOR $0;
BEGIN
  copy := now();
  result := upper(copy) || x.name || xs[1];
  RETURN result;
END $$;
CREATE PROCEDURE ok6(p_table regclass, p_name text, p_way text, p_sql text, p_n int, p_day date) LANGUAGE plpgsql AS $$
DECLARE statement text := 'SELECT b.id FROM boats b'; r record; list text := '';
BEGIN
  IF p_n > 0 THEN statement := statement || ' JOIN trips t ON t.boat = b.id'; END IF;
  statement := statement || ' WHERE true';
  IF p_n > 0 THEN statement := statement || ' AND t.miles > $1'; END IF;
  EXECUTE statement USING p_n;
  IF lower(p_way) NOT IN ('asc', 'desc') THEN RAISE 'which way?'; END IF;
  EXECUTE 'SELECT * FROM ' || p_table || ' ORDER BY ' || quote_ident(p_name) || ' ' || p_way || ' LIMIT ' || p_n;
  EXECUTE format('SELECT %I FROM %s WHERE day > date %L AND a = ''%s''', p_name, p_table, p_day, p_day);
  EXECUTE format('CREATE TABLE %I (LIKE boats); ALTER TABLE trips_%s ADD %I int', p_name || '_old', p_n, p_name);
  EXECUTE 'SELECT 1 FROM boats WHERE built > ' || quote_literal(p_name) || ' AND name LIKE ''a%''';
  EXECUTE p_sql;
  FOR r IN SELECT format('ANALYZE %I', port) AS command, quote_ident(port) AS port FROM trips LOOP
    EXECUTE r.command || ';';
    list := list || ', ' || r.port;
  END LOOP;
  EXECUTE 'SELECT 1' || list || ' FROM boats';
  RAISE NOTICE '% costs $1, or 5%%', format('%-*s|%%', 8, p_name);
  PERFORM FROM boats ORDER BY CASE WHEN p_name = 'name' THEN name END;
END $$;
CREATE FUNCTION ok7() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_TABLE_NAME = 'boats' THEN PERFORM NEW.name;
  ELSIF TG_TABLE_NAME IN ('trips', 'voyages') THEN PERFORM NEW.port;
  ELSE PERFORM NEW.anything;
  END IF;
  IF TG_RELID = 'trips'::regclass THEN PERFORM NEW.miles; END IF;
  IF TG_OP = 'INSERT' THEN RETURN NEW; ELSIF TG_OP = 'DELETE' THEN RETURN OLD; END IF;
END $$;
CREATE TRIGGER ok7 BEFORE INSERT OR DELETE ON boats FOR EACH ROW EXECUTE FUNCTION ok7();
CREATE TRIGGER ok7 BEFORE INSERT ON trips FOR EACH ROW EXECUTE FUNCTION ok7();
CREATE FUNCTION ok8() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.whatever := 1; RETURN NEW; END $$;
CREATE TABLE migrated (old_name text, new_name text);
DO $$ BEGIN
  UPDATE migrated SET new_name = old_name;
  ALTER TABLE migrated DROP COLUMN old_name;
END $$;
SET search_path = yard;
CREATE FUNCTION ok9() RETURNS numeric LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT sum(cost) FROM repairs); END $$;
RESET search_path;
CREATE PROCEDURE silenced(p_sql text) LANGUAGE plpgsql AS $$
DECLARE
  spare int; -- pgplume-ignore unused-variable
BEGIN
  -- pgplume-ignore-routine sql-injection, unknown-function
  EXECUTE 'EXPLAIN ' || p_sql;
  -- pgplume-ignore
  DELETE FROM elsewhere;
  PERFORM absent();
END $$;
BEGIN;
SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;
COMMIT;
LOCK TABLE boats;

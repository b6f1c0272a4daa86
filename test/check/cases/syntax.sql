CREATE PROCEDURE s1(n int) LANGUAGE plpgsql AS $$
BEGIN
  FOR i IN 1..n LOOP
    IF i = 1 THEN NULL;
    ELSIF i = 2 THEN NULL;
    else if i = 3 THEN -- else-if
      NULL;
    ELSE NULL;
    END IF;
  END LOOP;
END $$;
CREATE FUNCTION s2(n int) RETURNS text AS '
BEGIN
  IF n = 1 THEN RETURN ''one'';
  ELSE IF n = 2 THEN RETURN ''two''; -- else-if
  ELSE IF n = 3 THEN RETURN ''three'';
  END IF;
  RETURN NULL;
END' LANGUAGE plpgsql;
DO $$ BEGIN
  IF true THEN NULL;
  ELIF false THEN NULL; -- misspelled-keyword
  END IF;
END $$;
DO $$ BEGIN
  WHILE false LOOP
    IF true THEN NULL;
    endif; -- misspelled-keyword
  END LOOP;
END $$;
DO $$ BEGIN
  LOOP EXIT;
  ENDLOOP; -- misspelled-keyword
END $$;
DO $$ BEGIN
  WHILE false LOOP NULL;
  END WHILE; -- misspelled-keyword
END $$;
CREATE FUNCTION s3(
  @id int -- at-sign-variable
) RETURNS int LANGUAGE plpgsql AS $$ BEGIN RETURN 1; END $$;
CREATE PROCEDURE s4() LANGUAGE plpgsql AS $$
BEGIN
  SET @total = 1; -- at-sign-variable
END $$;
CREATE PROCEDURE s5(p_name text) LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM boats WHERE name = @p_name; -- at-sign-variable
END $$;
CREATE PROCEDURE s6() LANGUAGE plpgsql AS $$
BEGIN
  UPDATE boats
     SET moored = true -- missing-semicolon

  -- and say so
  RAISE NOTICE 'moored';
END $$;
CREATE FUNCTION s7() RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  RETURN 1 -- missing-semicolon

END;
$$;
CREATE FUNCTION s8() RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  n int -- missing-semicolon
BEGIN
  RETURN n;
END $$;
CREATE FUNCTION s9(n int) RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  IF n > 0 THEN
    RETURN 1;
  END IF -- missing-semicolon

  RETURN 0;
END $$;
CREATE PROCEDURE s10(n int) LANGUAGE plpgsql AS $$
BEGIN
  IF n = 0 THEN NULL;
  ELSIF n > 1 -- missing-keyword
    UPDATE boats
       SET moored = false
     WHERE id = n;
  END IF;
END $$;
CREATE PROCEDURE s11(n int) LANGUAGE plpgsql AS $$
BEGIN
  CASE n
    WHEN 1 -- missing-keyword
      PERFORM 1;
  END CASE;
EXCEPTION WHEN OTHERS THEN NULL;
END $$;
CREATE PROCEDURE s12(n int) LANGUAGE plpgsql AS $$
BEGIN
  WHILE n > 0 -- missing-keyword
    n := n - 1;
  END LOOP;
END $$;
CREATE FUNCTION s13() RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  n int;

  n := 1; -- missing-keyword
  RETURN n;
END $$;
CREATE FUNCTION s14() RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  n int := 1;
  RETURN n; -- missing-keyword
END $$;
CREATE PROCEDURE s15() LANGUAGE plpgsql AS $$
  DELETE FROM trips; -- missing-keyword
END $$;
CREATE PROCEDURE s16(n int) LANGUAGE plpgsql AS $$
BEGIN
  IF n > 0 THEN
    DELETE FROM trips;
END $$; -- missing-keyword
CREATE FUNCTION s17() RETURNS int AS $$
DECLARE n int := 1;
BEGIN RETURN n; END
$$ LANGUAGE SQL; -- wrong-language
CREATE FUNCTION s18() RETURNS trigger
LANGUAGE 'sql' AS $$ -- wrong-language
BEGIN RETURN NEW; END $$;
CREATE FUNCTION s19() RETURNS int LANGUAGE plpgsql AS $$
  SELECT 1; -- wrong-language
$$;
CREATE PROCEDURE s20(
  a int,
  b int,
  a text -- duplicate-name
) LANGUAGE sql AS '';
CREATE FUNCTION s21(id int,
  OUT id int) LANGUAGE plpgsql AS 'BEGIN END'; -- duplicate-name
DO $$ DECLARE a int;
  a text; -- duplicate-name
BEGIN END $$;
CREATE PROCEDURE s22() LANGUAGE plpgsql AS $$
BEGIN
  PERFORM 1;


  RAISE NOTICE 'done', -- raise-arguments
    1,
    2;
END $$;
DO $$ BEGIN NULL;
EXCEPTION WHEN OTHERS THEN
  RAISE WARNING '100% wrong'; -- raise-arguments
END $$;
CREATE FUNCTION s23() RETURNS TABLE (n int) LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT 1); -- result-mismatch
END $$;
CREATE PROCEDURE s24(n int) LANGUAGE plpgsql AS $$
BEGIN
  ALTER SEQUENCE tickets RESTART WITH n; -- syntax-error
END $$;
DO $$ DECLARE
  a int -- missing-semicolon
  b text := 'x';
BEGIN END $$;
CREATE FUNCTION s25() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NEW.moored THEN
    RAISE NOTICE 'moored' -- missing-semicolon
  END IF;
  RETURN NEW;
END $$;
CREATE FUNCTION s26() RETURNS int LANGUAGE plpgsql AS $$
DECLARE n int;
BEGIN
  SELECT id INTO n -- missing-semicolon

  IF n > 0 THEN RETURN 1; END IF;
  RETURN 0;
END $$;
CREATE FUNCTION s27() RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  RETURN 1 / 0;
EXCEPTION
  WHEN division_by_zero -- missing-keyword

    RETURN 0;
END $$;
CREATE FUNCTION s28() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  n int := 0;
  IF NEW.moored THEN -- missing-keyword
    NEW.id := n;
  END IF;
  RETURN NEW;
END $$;
CREATE PROCEDURE s29(n int) LANGUAGE plpgsql AS $$
BEGIN
  IF n > 0 THEN
    NULL;
  ELSE -- else-if
  IF n < 0 THEN
    NULL;
  END IF;
END $$;
CREATE PROCEDURE calls_the_broken() LANGUAGE plpgsql AS $$ BEGIN CALL s24(s7()); END $$;
SELECT 1 FROM; -- syntax-error
CREATE TABLE fine (a int) PARTITION BY nonsense (a); -- sql-error
SELECT xmlelement(name a); -- unsupported

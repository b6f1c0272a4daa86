CREATE PROCEDURE r1(p boats) LANGUAGE plpgsql AS $$
DECLARE
  r record; fresh record; b boats%ROWTYPE; n int; t text; d date; flag boolean;
  c CURSOR (least_miles int) FOR SELECT port FROM trips WHERE miles > least_miles;
  open_ended refcursor;
BEGIN
  IF fresh.id > 0 THEN NULL; END IF; -- unassigned-record
  SELECT 1 INTO fresh.id; -- unassigned-record
  SELECT id INTO r FROM boats;
  t := r.name; -- unknown-field
  r.name := t; -- unknown-field
  b.nam := t; -- unknown-field
  t := p.title; -- unknown-field
  FOR trip IN c(1) LOOP
    n := trip.miles; -- unknown-field
  END LOOP;
  OPEN open_ended FOR SELECT id, name FROM boats;
  LOOP
    FETCH open_ended INTO r;
    EXIT WHEN r.built IS NULL; -- unknown-field
    FETCH open_ended INTO n; -- into-count
  END LOOP;
  FOR r IN EXECUTE 'SELECT port FROM trips' LOOP
    RAISE NOTICE '%', r.boat; -- unknown-field
  END LOOP;
  FOR n, t IN SELECT id FROM boats LOOP NULL; END LOOP; -- into-count
  UPDATE boats SET moored = true RETURNING id, name INTO n; -- into-count
  EXECUTE 'SELECT 1' INTO n, t; -- into-count
  SELECT id, name INTO b FROM boats; -- into-count
  SELECT built INTO n FROM boats; -- type-mismatch
  d := 5; -- type-mismatch
  n := flag; -- type-mismatch
  n := ARRAY[1]; -- type-mismatch
  n := 'many'; -- type-mismatch
  b.id := now(); -- type-mismatch
  FOREACH n IN ARRAY d LOOP NULL; END LOOP; -- type-mismatch
  SELECT fleet(); -- no-destination
  INSERT INTO logbook VALUES ('x') RETURNING entry; -- no-destination
  WITH x AS (SELECT 1) SELECT * FROM x; -- no-destination
  DELETE FROM logbook INTO t; -- no-destination
  CALL measure(1, 2); -- no-destination
END $$;
CREATE FUNCTION r2() RETURNS SETOF boats LANGUAGE plpgsql AS $$
DECLARE r record;
BEGIN
  RETURN QUERY SELECT id, name FROM boats; -- result-mismatch
  RETURN QUERY SELECT b FROM boats b; -- result-mismatch
  RETURN QUERY EXECUTE 'SELECT * FROM trips'; -- result-mismatch
  FOR r IN SELECT id FROM boats LOOP
    RETURN NEXT r; -- result-mismatch
  END LOOP;
END $$;
CREATE FUNCTION r3(OUT boat int, OUT called varchar) RETURNS SETOF record LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY SELECT * FROM fleet(); -- result-mismatch
  RETURN QUERY SELECT fleet(); -- result-mismatch
END $$;
CREATE FUNCTION r4(n int) RETURNS int LANGUAGE plpgsql AS $$
DECLARE since int := now(); -- type-mismatch
BEGIN
  IF n > since THEN RETURN age(now()); END IF; -- type-mismatch
  RETURN 'none'; -- type-mismatch
END $$;
CREATE FUNCTION r5() RETURNS boats LANGUAGE plpgsql AS $$
BEGIN
  RETURN 1; -- result-mismatch
END $$;
CREATE FUNCTION r6() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE' THEN
    INSERT INTO logbook VALUES (OLD.name); -- unknown-field
    RETURN true; -- result-mismatch
  END IF;
  NEW.seen := now(); -- unknown-field
  RETURN NEW;
END $$;
CREATE TRIGGER r6 BEFORE UPDATE OR DELETE ON boats FOR EACH ROW EXECUTE FUNCTION r6();
CREATE TRIGGER r6 BEFORE DELETE ON trips FOR EACH ROW EXECUTE FUNCTION r6();
CREATE FUNCTION r7() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'INSERT' THEN
    PERFORM prt FROM added; -- unknown-column
    RETURN NULL;
  END IF;
END $$; -- missing-return
CREATE TRIGGER r7 AFTER INSERT ON trips REFERENCING NEW TABLE AS added EXECUTE FUNCTION r7();
CREATE TRIGGER r7_too AFTER DELETE ON trips EXECUTE FUNCTION r7();

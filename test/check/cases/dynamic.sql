CREATE PROCEDURE d1(p_text text, p_names varchar[], p_table regclass, p_id int, p_filter jsonb) LANGUAGE plpgsql AS $$
DECLARE
  statement text; c refcursor; r record; item text; n bigint;
BEGIN
  statement := 'SELECT * FROM boats WHERE true';
  IF p_id > 0 THEN
    statement := statement || ' AND name = ''' || lower(p_text) || ''''; -- sql-injection
  END IF;
  OPEN c FOR EXECUTE statement;
  EXECUTE concat('DROP TABLE ', p_text); -- sql-injection
  EXECUTE format($q$DELETE FROM %I WHERE name = '%2$s'$q$, 'boats', p_text); -- sql-injection
  EXECUTE 'SELECT ' || array_to_string(p_names, ',') || ' FROM boats'; -- sql-injection
  EXECUTE 'SELECT 1 FROM boats ORDER BY ' || (p_filter ->> 'order'); -- sql-injection
  statement := 'SELECT 1';
  FOREACH item IN ARRAY p_names LOOP
    statement := statement || ', ' || item; -- sql-injection
  END LOOP;
  EXECUTE statement;
  FOR r IN SELECT port FROM trips LOOP
    EXECUTE 'ANALYZE ' || r.port; -- sql-injection
  END LOOP;

  EXECUTE 'DELETE FROM boats WHERE id = $1'; -- missing-using
  statement := format('SELECT 1 FROM %I WHERE a = $1 AND b = $2', p_text);
  FOR r IN EXECUTE statement USING p_id LOOP NULL; END LOOP; -- missing-using
  EXECUTE 'DELETE FROM boats WHERE id = $1' USING p_id, p_text; -- unused-argument
  EXECUTE 'DELETE FROM boats WHERE name = ''$1''' USING p_text; -- quoted-parameter

  EXECUTE 'SELECT count(*) FROM ' || quote_ident(p_text) || ' WHERE WHERE' INTO n; -- syntax-error
  EXECUTE 'SELECT * FROM boats'
    || 'WHERE id = ' || p_id; -- syntax-error
  EXECUTE format('UPDATE %s moored = %L', p_table, p_text); -- syntax-error
  EXECUTE 'SELECT * FROM $1' USING p_text; -- syntax-error
  statement := 'SELECT id FROM boats WHERE true';
  IF p_id > 0 THEN statement := statement || ' AND mored'; END IF; -- unknown-column
  EXECUTE statement;
  EXECUTE format('SELECT * FROM bots WHERE name = %L', p_text); -- unknown-table
  EXECUTE $q$SELECT 1 FROM boats WHERE id = p_id$q$; -- variable-in-execute
  EXECUTE format('DELETE FROM %I WHERE id = p_id', p_text); -- variable-in-execute
  EXECUTE 'INSERT INTO logbook VALUES (r.port)'; -- variable-in-execute
  EXECUTE 'ALTER TABLE trips ALTER miles SET DEFAULT $1' USING p_id; -- variable-in-utility

  EXECUTE 'TRUNCATE ' || quote_ident(p_table::text); -- quoted-twice
  item := p_table;
  EXECUTE format('TRUNCATE %1$I', item); -- quoted-twice
  EXECUTE format('TRUNCATE %I', quote_ident(p_text)); -- quoted-twice
  RAISE NOTICE '%', format('%s of %3$s', 1, 2); -- format-string
  PERFORM format('%.2f', n); -- format-string
  EXECUTE format('SELECT 1 FROM boats WHERE name LIKE ''a%'' AND id = %s', p_id); -- format-string
  item := '%s and %s';
  PERFORM format(item, 1); -- format-string
  PERFORM format('%s', 1, 2); -- unused-argument
END $$;
CREATE FUNCTION d2(n int) RETURNS text LANGUAGE sql
  RETURN format('%i', n); -- format-string
CREATE PROCEDURE d3(source regclass, cutoff date, label text) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('DELETE FROM %s WHERE day < cutoff', source); -- variable-in-execute
  EXECUTE 'TRUNCATE "' || source || '"'; -- quoted-twice
  EXECUTE format('DELETE FROM boats WHERE name = ''%L''', label); -- quoted-twice
END $$;
CREATE FUNCTION d4() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE 'INSERT INTO logbook VALUES (''' || NEW.port || ''')'; -- sql-injection
  EXECUTE format('INSERT INTO %I VALUES (NEW.*)', TG_TABLE_NAME || '_copy'); -- variable-in-execute
  EXECUTE format('ANALYZE %I', TG_RELID::regclass); -- quoted-twice
  RETURN NULL;
END $$;
CREATE TRIGGER d4 AFTER INSERT ON trips FOR EACH ROW EXECUTE FUNCTION d4();

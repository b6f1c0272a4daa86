-- A prepared statement or a cursor that does not exist counts as a query that gives no rows.
create table badge (code text);
DO $$ DECLARE c refcursor; BEGIN OPEN c FOR EXECUTE 'EXECUTE never_prepared'; END $$;
DO $$ DECLARE r record; BEGIN FOR r IN EXECUTE 'EXECUTE VALUES(1)' LOOP NULL; END LOOP; END $$;
CREATE FUNCTION rows_of(query text) RETURNS SETOF int LANGUAGE plpgsql AS $$ BEGIN RETURN QUERY EXECUTE query; END $$;
SELECT * FROM rows_of('EXECUTE never_prepared');
do $$ declare c refcursor; begin open c for execute 'fetch nothing'; end $$;
prepare ins as insert into badge values ('z');
do $$ declare c refcursor; begin open c for execute 'execute ins'; end $$;
select * from rows_of('execute ins');
select * from rows_of('fetch nothing');
select * from rows_of('move nothing');
do $$ declare r record; begin for r in fetch nothing loop end loop; end $$;
do $$ declare r record; begin execute 'execute never' into r; end $$;

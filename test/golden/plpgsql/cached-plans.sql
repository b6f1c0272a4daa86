-- A plan outlives a change to the type of a variable's field, unless something that it names has changed too.
CREATE TABLE gauge (level integer, note text);
CREATE TABLE seen (level numeric);
CREATE FUNCTION doubled(g gauge, other_way boolean) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  IF other_way THEN RETURN g.level * 3; END IF;
  RETURN g.level * 2;
END $$;
CREATE FUNCTION counted(g gauge) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN RETURN (SELECT count(*) FROM gauge x WHERE x.level = g.level); END $$;
CREATE FUNCTION filled() RETURNS text LANGUAGE plpgsql AS $$
DECLARE g gauge; BEGIN g.level := 4; RETURN g::text; END $$;
CREATE FUNCTION keep_level() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN INSERT INTO seen VALUES (NEW.level); RETURN NEW; END $$;
CREATE TRIGGER keep_level BEFORE INSERT ON gauge FOR EACH ROW EXECUTE FUNCTION keep_level();
INSERT INTO gauge VALUES (1, 'first');
SELECT doubled(g, false), counted(g), filled() FROM gauge g;

ALTER TABLE gauge ALTER level TYPE bigint;
SELECT doubled(g, false) FROM gauge g;
SELECT doubled(g, true), counted(g), filled() FROM gauge g;
INSERT INTO gauge VALUES (2, 'second');
ALTER TABLE seen ADD COLUMN extra integer;
INSERT INTO gauge VALUES (3, 'third');
SELECT doubled(g, false) FROM gauge g;
CREATE SCHEMA elsewhere;
SELECT doubled(g, false) FROM gauge g;

ALTER TABLE gauge ALTER level TYPE numeric;
INSERT INTO gauge VALUES (4, 'fourth');
DROP TRIGGER keep_level ON gauge;
CREATE TRIGGER keep_level BEFORE INSERT ON gauge FOR EACH ROW EXECUTE FUNCTION keep_level();
INSERT INTO gauge VALUES (5, 'fifth');
SELECT doubled(g, false) FROM gauge g;
ALTER FUNCTION doubled COST 5;
SELECT doubled(g, false) FROM gauge g;

ALTER TABLE gauge ALTER level TYPE integer;
SELECT doubled(g, false) FROM gauge g;
DISCARD PLANS;
SELECT doubled(g, false) FROM gauge g;

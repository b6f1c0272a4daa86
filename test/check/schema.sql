CREATE TABLE boats (id integer PRIMARY KEY, name text NOT NULL, length_m numeric(4, 1), moored boolean, built date);
CREATE TABLE trips (boat integer REFERENCES boats, port text, miles integer, left_at timestamptz);
CREATE TABLE logbook (entry text);
CREATE SCHEMA yard;
CREATE TABLE yard.repairs (boat integer, cost numeric);
CREATE FUNCTION fleet() RETURNS TABLE (boat integer, called text) LANGUAGE sql STABLE AS 'SELECT id, name FROM boats';
CREATE FUNCTION pair() RETURNS record LANGUAGE sql AS 'SELECT 1, 2';
CREATE PROCEDURE measure(p integer, OUT metres numeric) LANGUAGE sql AS 'SELECT length_m FROM boats WHERE id = p';

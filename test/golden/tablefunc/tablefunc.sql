-- The tablefunc extension.
CREATE EXTENSION tablefunc;
CREATE TABLE harvest (farm text, crop text, tons int);
INSERT INTO harvest VALUES ('east', 'oats', 4), ('east', 'rye', 2), ('west', 'rye', 7);
SELECT * FROM crosstab('SELECT * FROM harvest ORDER BY 1, 2') AS t(farm text, first int, second int);
SELECT * FROM crosstab('SELECT * FROM harvest ORDER BY 1', 'SELECT DISTINCT crop FROM harvest ORDER BY 1') AS t(farm text, oats int, rye int);
SELECT * FROM crosstab2('SELECT farm, crop, tons::text FROM harvest ORDER BY 1, 2');
SELECT * FROM crosstab('SELECT * FROM harvest') AS t(farm text, first text);
SELECT * FROM crosstab('SELECT * FROM harvest', 'SELECT crop FROM harvest') AS t(farm text, oats int);
CREATE TABLE part (id int, whole int);
INSERT INTO part VALUES (1, NULL), (3, 1), (2, 1), (4, 2);
SELECT * FROM connectby('part', 'id', 'whole', 'id', '1', 0, '/') AS t(id int, whole int, depth int, branch text, serial int);
SELECT * FROM connectby('part', 'id', 'whole', '1', 1) AS t(id int, whole int, depth text);
UPDATE part SET whole = 4 WHERE id = 1;
SELECT * FROM connectby('part', 'id', 'whole', '1', 0) AS t(id int, whole int, depth int);
SELECT count(*), min(n), max(n) FROM normal_rand(5, 2, 0) n;

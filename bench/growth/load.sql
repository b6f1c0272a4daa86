create table item (id int primary key, kind int, name text);
-- timed
insert into item select g, g % (:rows / 10), 'item ' || g from generate_series(1, :rows) g;

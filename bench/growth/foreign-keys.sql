create table item (id int primary key, kind int, name text);
insert into item select g, g % (:rows / 10), 'item ' || g from generate_series(1, :rows) g;
create table part (item_id int references item);
-- timed
insert into part select generate_series(1, :rows);

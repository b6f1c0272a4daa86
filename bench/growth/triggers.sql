create table item (id int primary key, kind int, name text);
create table log (id int);
create function note() returns trigger language plpgsql as $$ begin insert into log values (new.id); return null; end $$;
create trigger note after insert on item for each row execute function note();
-- timed
insert into item select g, g % (:rows / 10), 'item ' || g from generate_series(1, :rows) g;

-- CREATE SCHEMA with elements, when the search path is empty.
select set_config('search_path', ' ', false) is not null;
create schema depot create table crate (id int) create view crates as select id from crate;
select count(*) from depot.crates;

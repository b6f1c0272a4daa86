-- A materialized view without data is refused even if no row of it is asked for.
create table nothing (id int);
create materialized view unfilled as select 1 as id with no data;
select * from nothing left join unfilled using (id);
select (select max(id) from unfilled u where u.id = n.id) from nothing n;
select * from unfilled where false;
do $$ declare r record; begin for r in select * from nothing left join unfilled using (id) loop end loop; end $$;

-- A table's foreign key cannot refer to one of its own partitions.
create table whole (id int primary key, n int) partition by list (id);
create table part partition of whole default;
alter table whole add foreign key (n) references part;
alter table whole add foreign key (n) references whole;

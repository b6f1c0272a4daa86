-- Rows with a text-search column can be compared while it is null.
create table article(id int, title text, search tsvector);
insert into article(id, title) values (1, 'a'), (1, 'a');
select distinct * from article;
create function touched() returns trigger language plpgsql as $$ begin raise notice 'changed'; return new; end $$;
create trigger t before update on article for each row when (old.* is distinct from new.*) execute function touched();
update article set title = title;
create trigger u after update on article for each row when (old.search is distinct from new.search) execute function touched();
create view merged as select * from article union select * from article;
select * from merged;
select search, count(*) from article group by search order by search;
select count(distinct a), bool_and(a = a) from article a;
select * from article except all select 1, 'a', null;
create table saved (q tsquery, qs tsquery[]);
insert into saved default values;
select distinct *, q = q, q < q from saved;
create index on article (search, id);
select id from article where search is null and id = 1;

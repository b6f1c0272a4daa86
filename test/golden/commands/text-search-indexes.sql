-- A schema with a full-text index loads, and its table can be written.
create table article (id int primary key, title text, body text);
create index on article using gin (to_tsvector('english', title || ' ' || body));
create index on article using gin (to_tsvector('pg_catalog.simple'::regconfig, title));
insert into article values (1, 'a', 'b'), (2, 'a', null);
update article set title = 'c' returning id;
select indexdef from pg_indexes where tablename = 'article' order by 1;
create index on article using gin (to_tsvector('klingon', title));

-- The classes of extensions are found through their schemas.
create schema addons;
create table article (title text, slug varchar(40), words tsvector, place point, area box, score int, day date, host inet);
create index on article using gin (title gin_trgm_ops);
create extension pg_trgm schema addons;
create extension btree_gist;
create index on article using gin (title gin_trgm_ops);
create index on article using gin (title public.gin_trgm_ops);
create index on article (title nowhere.text_pattern_ops);
create index on article using gin (score addons.gin_trgm_ops);
create index by_title on article using gin (lower(title) addons.gin_trgm_ops);
create index by_slug on article using gist (slug addons.gist_trgm_ops (siglen = 32));
create index by_score on article using gist (score gist_int4_ops, host inet_ops);
create index by_day on article using brin (day date_minmax_multi_ops (values_per_range = 16), area, host inet_inclusion_ops);
create index on article using gist (slug addons.gist_trgm_ops (siglen = 0));
create index on article using gist (slug addons.gist_trgm_ops (width = 1));
create index on article using gin (slug addons.gin_trgm_ops (siglen = 8));

-- A column of a type that has no values here can still be indexed.
create index by_words on article using gin (words);
create index by_signature on article using gist (words tsvector_ops (siglen = 64)) where score > 0;
create index by_exact_words on article (words);
create index by_place on article using gist (place, area);
create index by_halves on article using spgist (place kd_point_ops);
create index on article (place);
select indexdef from pg_indexes where tablename = 'article' order by 1;
insert into article (title, score) values ('Plumes', 1), ('Quills', 2);
update article set score = score + 1;
analyze article;
select title from article where lower(title) like '%lum%' and words is null;
drop index by_slug;
drop extension pg_trgm cascade;

-- An expression is tried even when there are no rows.
create table bare (n int);
create function helper(int) returns int immutable language sql as 'select $1';

create index on bare ((n + 1 / 0));
create index on bare (helper(n));

create collation caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
create index on article (title collate caseless text_pattern_ops);

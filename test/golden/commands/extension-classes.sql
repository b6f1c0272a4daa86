-- An extension's operator classes come and go with it.
create table note (body text, n int);
create index on note using gin (body gin_trgm_ops);
create index on note using gist (n);
create schema addons;
create extension pg_trgm schema addons;
create extension btree_gist;
create extension citext;
create extension hstore;
alter table note add tags hstore, add author citext;

create index on note using gin (body gin_trgm_ops);
create index by_trigram on note using gin (body addons.gin_trgm_ops);
create index by_signature on note using gist (body addons.gist_trgm_ops (siglen = 32));
create index on note using gin (body addons.gin_trgm_ops (siglen = 32));
create index on note using gin (n addons.gin_trgm_ops);
create index on note (body addons.gin_trgm_ops);
create index by_number on note using gist (n);
create index tags_gin on note using gin (tags);
create index tags_gin_named on note using gin (tags gin_hstore_ops);
create index tags_gist on note using gist (tags);
create index tags_gist_named on note using gist (tags gist_hstore_ops (siglen = 32));
create index tags_btree on note (tags btree_hstore_ops);
create index tags_hash on note using hash (tags hash_hstore_ops);
create index on note using gin (body gin_hstore_ops);
create index author_default on note (author citext_ops);
create index author_pattern on note (author citext_pattern_ops);
create index author_as_text on note (author text_ops);
create index on note using hash (author citext_pattern_ops);
select indexdef from pg_indexes where tablename = 'note' order by indexname;

drop index by_signature;
drop extension pg_trgm cascade;
drop extension btree_gist cascade;
select count(*) from pg_indexes where tablename = 'note';

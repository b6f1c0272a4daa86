create role reader;
create role writer in role reader;
create schema shop;
create extension citext with schema shop;
grant usage on schema shop to reader;
create type mood as enum ('sad', 'glad');
create type shop.pair as (a int, b text[]);
create type span as range (subtype = float8);
create domain price as numeric(8, 2) default 0 not null check (value >= 0);
create collation loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false);

create table item (
  id serial primary key,
  name text not null unique deferrable,
  cost price,
  since timestamptz default '2020-01-01 00:00+00',
  feel mood default 'glad',
  twice int generated always as (id * 2) stored
);
create table shop.item (id int generated always as identity primary key, item int references public.item, tags text[]);
create table shop.pg_class (oid oid check (oid <> 0));
create index by_tag on shop.item ((tags[1])) where id > 0;
create statistics item_statistics on id, name from item;

create table sale (id int, at date, item int references item, primary key (id, at)) partition by range (at);
create table sale_old partition of sale for values from (minvalue) to ('2020-01-01');
create table shop.sale_new partition of sale default;
create table refund (id int, at date, foreign key (id, at) references sale on delete cascade);

create view cheap as select id, name from item where cost < 5 and feel = 'sad';
create materialized view shop.total as select count(*) from shop.item;
create function touch() returns trigger language plpgsql as 'begin return new; end';
create function shop.lower(wanted mood[], other int default 1) returns int language sql return other;
create function shop.next_name() returns text language sql return (select max(name) from item) || nextval('item_id_seq') || shop.lower('{}');
create view shop.names as select shop.next_name();
alter table refund add check (shop.lower('{}', id) > 0);
create function pg_catalog.doubled(int) returns int language sql return $1 * 2;
create aggregate shop.total(int) (sfunc = int4pl, stype = int);
create operator shop.+ (leftarg = mood[], rightarg = int, function = shop.lower);
create cast (mood as int) with inout;
create trigger touch before update of name on item for each row execute function touch();
create trigger touch before insert on sale for each row execute function touch();
create policy own on item to reader using (feel = 'glad');
create policy own on shop.item using (true);

grant select, update (name) on item to reader;
grant usage on sequence item_id_seq to writer;
alter table refund owner to writer;
comment on table item is 'For sale';
comment on column item.name is 'As printed';
comment on role reader is 'Reads';

create table stock (id int, item text, amount int);
insert into stock values (1, 'nail', 10), (2, 'bolt', null), (2, 'nut', -3);

-- Adding, dropping and renaming columns.
alter table stock add price numeric default 2.5, add serial_no serial, add doubled int generated always as (id * 2) stored;
select * from stock;
alter table stock add price int;
alter table stock add if not exists price int check (price < 0);
alter table stock add xmin int;
alter table stock add must int not null;
alter table stock add positive int default 0 check (positive > 0);
alter table stock add same int default 1 unique;
alter table stock add broken int default 1 / 0;
alter table stock add wrong nosuch;
alter table stock add wrong int default 'x';
alter table stock add self stock;
alter table stock drop nosuch;
alter table stock drop if exists nosuch;
alter table stock drop ctid;
alter table stock drop id;
alter table stock drop doubled, drop serial_no;
select nextval('stock_serial_no_seq');
alter table stock rename amount to item;
alter table stock rename nosuch to other;
alter table stock rename amount to quantity;
alter table nosuch add a int;
alter table if exists nosuch add a int;
alter table nowhere.nosuch add a int;
alter index stock set (fillfactor = 50);
alter view stock alter id set default 1;

-- Constraints are checked against the rows there are.
alter table stock add primary key (id);
alter table stock add primary key (nosuch);
alter table stock add unique (nosuch);
alter table stock alter quantity set not null;
alter table stock add check (quantity > 0);
alter table stock add check (nosuch > 0);
alter table stock add constraint stocked check (quantity > 0) not valid;
alter table stock add constraint stocked check (quantity > 1) not valid;
insert into stock values (3, 'pin', 0);
alter table stock validate constraint stocked;
alter table stock add constraint ignored check (false) not enforced;
alter table stock validate constraint ignored;
alter table stock alter constraint ignored enforced;
alter table stock add constraint counted not null quantity not valid;
alter table stock add constraint recounted not null quantity not valid;
alter table stock add not null quantity;
alter table stock add primary key (quantity);
alter table stock validate constraint counted;
delete from stock where id = 2;
alter table stock validate constraint stocked, validate constraint counted, add primary key (id);
alter table stock validate constraint stock_pkey;
alter table stock alter id drop not null;
alter table stock drop constraint stock_id_not_null;
alter table stock drop constraint counted;
insert into stock values (2, 'bolt', null);
alter table stock rename constraint stock_pkey to stock_key;
alter table stock rename constraint stocked to ignored;
alter table stock drop constraint nosuch;
alter table stock drop constraint if exists nosuch;
insert into stock values (1, 'again', 1);
create unique index by_item on stock (item);
create unique index by_item_desc on stock (item desc);
alter table stock add unique using index by_item_desc;
alter table stock add primary key using index by_item;
alter table stock add constraint item_key unique using index by_item;
alter table stock add unique using index item_key;
drop index item_key;

-- Changing types.
create table reading (id int primary key, taken text default '0', level int default 5 check (level < 100), note varchar(10));
create index on reading ((level + 1)) where level > 0;
insert into reading values (1, '12', 7, 'long note');
alter table reading alter taken type int;
alter table reading alter taken type int using taken::int;
alter table reading alter taken drop default, alter taken type int using taken::int + level, alter level type numeric(5,1);
select * from reading;
insert into reading (id, level) values (2, 100.5);
alter table reading alter level type numeric using level * 100;
alter table reading alter note type varchar(4);
alter table reading alter note type date using 5;
alter table reading alter note type text, alter note type name;
alter table reading alter nosuch type text;
alter table reading alter note type int collate "C";
alter table reading alter id type json using to_json(id);
alter table reading alter id type int using null;
create view levels as select level from reading;
alter table reading alter level type int;
create table alarm (reading int references reading);
insert into alarm values (1);
alter table reading alter id type text;
alter table reading alter id type bigint using id + 1;
alter table reading alter id type bigint;
create table archive (entry reading);
alter table reading alter note type text;
alter table reading add extra int default 1;
alter table reading add extra int;

-- Identity and generation.
create table counter (id int not null, n int, square int generated always as (n * n) stored, cube int generated always as (n * n * n));
insert into counter values (1, 2);
alter table counter alter n add generated always as identity;
alter table counter alter id add generated always as identity (start 5);
alter table counter alter id set generated by default set increment 10 restart with 100;
insert into counter (n) values (3), (4) returning *;
alter table counter alter id set default 1;
alter table counter alter id drop default;
alter table counter alter id type smallint;
alter table counter alter id type text;
alter table counter alter square set expression as (n + n);
alter table counter alter cube set expression as (-n);
alter table counter alter square set default 1;
alter table counter alter cube drop default;
alter table counter alter n set expression as (1);
alter table counter alter cube drop expression;
alter table counter alter cube type numeric;
alter table counter add check (cube > 0);
alter table counter alter square drop expression, alter id drop identity;
alter table counter alter id drop identity if exists;
select * from counter;

-- Foreign keys.
create table owner (id int primary key, code text, handle text unique deferrable);
create table pet (owner int, code text, weight numeric);
insert into pet values (1, 'x', 1);
alter table pet add foreign key (owner) references owner;
alter table pet add foreign key (code) references owner (code);
alter table pet add foreign key (code) references owner (handle);
alter table pet add foreign key (code) references owner;
alter table pet add foreign key (weight) references owner;
alter table pet add foreign key (owner, code) references owner;
alter table pet add foreign key (owner) references pet;
alter table pet add foreign key (owner) references levels;
alter table pet add foreign key (owner) references owner on delete set null (code);
alter table pet add constraint kept foreign key (owner) references owner not enforced;
alter table pet alter constraint kept enforced;
insert into owner values (1);
alter table pet alter constraint kept enforced;
alter table pet alter constraint kept deferrable initially deferred;
begin;
insert into pet values (2);
alter table pet drop constraint kept;
rollback;
alter table pet disable trigger all;
insert into pet values (3);
alter table pet enable trigger all;
insert into pet values (4);
alter table owner drop constraint owner_pkey;
alter table owner set unlogged;

-- What only tunes storage.
alter table pet set (fillfactor = 50), alter code set storage main, alter code set statistics 20000, alter code set (n_distinct = 5);
alter table pet alter code set statistics -2;
alter table pet alter code set storage nosuch;
alter table pet reset (fillfactor = 1);
alter table pet replica identity using index owner_pkey;
alter table owner replica identity using index owner_pkey, cluster on owner_pkey, set tablespace pg_default;
alter table levels set unlogged;
vacuum (analyze) pet (code);
vacuum pet (code);
analyze pet (nosuch);
analyze levels;
vacuum (nosuch) pet;
vacuum (parallel -1) pet;
vacuum (parallel) pet;
vacuum (parallel 2, full) pet;
cluster pet;
cluster owner;
reindex table owner;
reindex index owner;
reindex schema nosuch;
checkpoint;
create statistics pet_stats on owner, code from pet;
create statistics pet_stats on owner, code from pet;
create statistics lonely on owner from pet;
alter table pet drop code;
drop statistics pet_stats;

-- Expressions are resolved again for a column's new type.
create table mixed (n int, label varchar(10), list int[], flag bool,
  constraint listed check (n in (1, 2, 3) or n is null),
  constraint chosen check (coalesce(n, 0) < 9 and greatest(n, 1) is distinct from 7 and nullif(n, 5) <> 6),
  constraint cased check (case n when 3 then false else abs(n) > -1 end),
  constraint labelled check (label like 'a%' and length(label) between 1 and 5),
  constraint first check (list[1] > 0 and array[n] <> '{2}' and (n, n) < (8, 8)),
  constraint flagged check (flag is not false));
create unique index on mixed (lower(label), (n % 2)) where flag;
insert into mixed values (1, 'ab', '{1}', true);
alter table mixed alter n type numeric;
alter table mixed drop constraint first, add constraint first check (list[1] > 0);
alter table mixed alter n type bigint, alter label type text, alter list type numeric[];
insert into mixed values (3, 'ac', '{1}', true);
insert into mixed values (4, 'ac', '{1}', true);
insert into mixed values (1, 'b', '{1}', true);
insert into mixed values (1, 'ac', '{-0.5}', true);
insert into mixed values (2, 'ab', '{0.5}', true);
alter table mixed alter n type numeric;
do $$ begin alter table mixed alter n type date using null; exception when others then raise notice '%', sqlerrm; end $$;
do $$ begin alter table mixed alter flag type int using 1; exception when others then raise notice '%', sqlerrm; end $$;
do $$ begin alter table mixed alter label type int using 1; exception when others then raise notice '%', sqlerrm; end $$;
select * from mixed;

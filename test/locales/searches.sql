-- locale: en-US
create table item (id int primary key, t text, c char(12), p text collate "C", j jsonb);
insert into item
  select i, w, w, w, to_jsonb(w)
    from generate_series(1, 3000) i,
         lateral (select translate(left(md5((i % 2500)::text), 2 + i % 2500 % 7), '0123456', 'AB_é -É')) s (w);
insert into item (id) values (0);

-- Large sorts, with many and with few distinct values
select md5(string_agg(id::text, ',' order by t, id desc)), md5(string_agg(id::text, ',' order by c desc, id)),
       md5(string_agg(id::text, ',' order by id % 3, t nulls first, id)), md5(string_agg(id::text, ',' order by left(t, 1), id)),
       md5(string_agg(id::text, ',' order by j, id)), md5(string_agg(distinct t, ','))
  from item;
select md5(string_agg(t, ',')) from (select t from item order by t) s;
select sum(id * place) from (select id, dense_rank() over (partition by left(t, 1) order by t) place from item) s;

-- Indexes
create index item_t on item (t);
create index on item (c desc);
create index on item (p);
create index on item (j);
create index on item (lower(t) text_pattern_ops);
create index on item (id) where t > 'b';
select count(*), min(t), max(t) from item where t >= 'a' and t < 'B';
select count(*) from item where c > 'É';
select count(*) from item where j < '"B"';
select count(*) from item where t collate "C" < 'a';
select count(*) from item where p collate "default" < 'a';
select count(*) from item where t ~<~ 'a';
select count(*) from item where (t, id) > ('Ba', 5);
select count(*) from item where t like 'aB%';
select count(*) from item where t ~ '^é_';
select count(*) from item where t ^@ 'A ';
select count(*) from item where lower(t) like 'ab%';
select count(*) from item where lower(t) > 'é';
select count(*) from item where t > 'B' and id < 500;
select count(*) from item where t > 'a' and id < 500;
select count(*) from item where t collate "C" > 'c' and id < 500;
select count(*) from item where t collate "C" > 'C' and id < 500;
select min(t), max(t), min(p), max(p) from item;
select t from item where t > 'b' order by t limit 4;
select t from item order by t collate "C" desc nulls last limit 2;
create type span as range (subtype = text);
create type byte_span as range (subtype = text, collation = "C");
select count(*) from item where t <@ span('a', 'B');
select count(*) from item where p <@ span('a', 'B');
select count(*) from item where t <@ byte_span('B', 'a');
select count(*) from item where p <@ byte_span('B', 'a');
cluster item using item_t;
select md5(string_agg(t, ',')) from item;
create table booking (during span, exclude using gist (during with &&));
insert into booking values ('[a,C)'), ('[d,E)');
insert into booking values ('[B,c)');

-- Partitions
create table entry (t text) partition by range (t);
create table entry_late partition of entry for values from ('M') to ('t');
create table entry_early partition of entry for values from ('a') to ('M');
create table entry_rest partition of entry default;
create table entry_empty partition of entry for values from ('Z') to ('u');
create table entry_overlapping partition of entry for values from ('B') to ('C');
insert into entry values ('B'), ('m'), ('M'), ('é'), ('Z'), ('n'), ('_');
select tableoid::regclass::text, t from entry order by t;
select t from entry where t < 'N' order by t desc;
select t from entry where t = 'é';
select t from entry where t collate "C" < 'a' order by t;
select t from entry where t like 'm%';
select pg_get_partition_constraintdef('entry_rest'::regclass);
create table entry_last partition of entry for values from ('u') to ('ZZ');
create table bytes (t text) partition by range (t collate "C");
create table bytes_capital partition of bytes for values from ('Z') to ('a');
create table tag (t text) partition by list (t);
create table tag_some partition of tag for values in ('B', 'a', 'é');
create table tag_rest partition of tag default;
insert into tag values ('a'), ('B'), ('é'), ('f'), ('A');
select t from tag where t > 'b' and t < 'F' order by t;
select pg_get_partition_constraintdef('tag_rest'::regclass);

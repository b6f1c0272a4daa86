-- A recursive UNION must hash its columns. An anonymous record is trusted to be hashable.
with recursive t(a) as (select row(1, 2) union select a from t) select * from t;
with recursive t(a) as (select array[row(1, 2)] union select a from t) select * from t;
with recursive t(a) as (select 'a' union select a from t) select * from t;
with recursive t(a) as (select '1 2'::int2vector union select a from t) select * from t;
with recursive t(a) as (select null::pg_node_tree union select a from t) select * from t;
with recursive t(a) as (select null::aclitem union select a from t) select * from t;
with recursive t(a) as (select 1::money union select a from t) select * from t;
with recursive t(a) as (select array[b'1'] union select a from t) select * from t;

-- A range or a row is as hashable as its parts.
create type price_range as range (subtype = money);
with recursive t(a) as (select price_range(1::money, 2::money) union select a from t) select * from t;
create type priced as (id int, price money);
with recursive t(a) as (select row(1, 2)::priced union select a from t) select * from t;
alter type priced drop attribute price;
with recursive t(a) as (select row(1)::priced union select a from t) select * from t;

create extension citext;
create extension hstore;
with recursive t(a, b) as (select 'A'::citext, 'k=>v'::hstore union select 'a', b from t) select * from t;

-- An xid cannot be sorted, so the keys beside it must be hashed too. Here a record is not trusted.
create table event (tx xid, n int, tree pg_node_tree, price money);
insert into event values ('1', 1, null, 1), ('1', 1, null, 1);
select count(*) from event group by tx, row(n, n + 1);
select count(*) from event group by tx, array[row(n, n + 1)];
select 'x', count(*) from event group by 1, tx;
select count(*) from event group by tx, tree;
select count(*) from event group by tx, price;

-- Inside a value that is being hashed, neither an anonymous record nor an untyped literal will do.
select hash_array(array[row(1, 2)]);
select hash_record(row(1, row(2, 3)));
select hash_record(row(1, array[row(2, 3)]));
select hash_record(row(1, 'a'));
select hash_record(row(n, tree)) from event;

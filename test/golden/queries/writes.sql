create table stock (sku text primary key, quantity int not null default 0 check (quantity >= 0), tags text[], worth int generated always as (quantity * 2) stored);
insert into stock (sku, tags[2]) values ('nut', 'small'), ('bolt', 'long') returning *;
insert into stock as s values ('nut', 5), ('cog', default) on conflict (sku) do update set quantity = s.quantity + excluded.quantity returning sku, quantity, xmax = 0 as inserted, old.quantity;
insert into stock values ('nut', 1), ('nut', 2) on conflict (sku) do update set quantity = excluded.quantity;
insert into stock values ('nut', 1) on conflict do nothing;
insert into stock values ('nut', 1) on conflict (quantity) do nothing;
update stock set (quantity, tags) = (select 7, array['new']) where sku = 'cog' returning old.quantity, new.quantity, worth, tags;
update stock set quantity = quantity + d.n from (values ('bolt', 1), ('bolt', 1)) d (sku, n) where d.sku = stock.sku returning stock.quantity;
update stock set quantity = -1 where sku = 'nut';
update stock set worth = 1;
insert into stock values (null);
delete from stock using generate_series(7, 8) n where quantity = n returning sku, n, new.sku;

merge into stock s using (values ('nut', -5), ('bolt', 3), ('pin', 2)) d (sku, n) on d.sku = s.sku
when matched and s.quantity + d.n = 0 then delete
when matched then update set quantity = s.quantity + d.n
when not matched then insert (sku, quantity) values (d.sku, d.n)
returning merge_action(), s.sku, old.quantity, new.quantity;
merge into stock s using (select 'pin' as sku) d on d.sku = s.sku when not matched by source then update set quantity = 0;
merge into stock s using (values ('pin'), ('pin')) d (sku) on d.sku = s.sku when matched then update set quantity = 1;
select * from stock order by 1;

create view plenty as select sku as item, quantity, quantity > 9 as lots from stock where quantity > 1 with check option;
insert into plenty values ('rod', 10) returning *;
update plenty set quantity = 1 where item = 'rod';
update plenty set lots = false;
delete from plenty where not lots returning item;
create view totals as select sum(quantity) from stock;
delete from totals;

create table reading (day date, value int) partition by range (day);
create table reading_2023 partition of reading for values from ('2023-01-01') to ('2024-01-01');
create table reading_2024 (value int, day date);
alter table reading attach partition reading_2024 for values from ('2024-01-01') to ('2025-01-01');
insert into reading values ('2023-05-01', 1), ('2024-05-01', 2) returning tableoid::regclass, *;
update reading set day = day + 366 where value = 1 returning tableoid::regclass, *;
update reading set day = day + 3660;
update reading_2024 set day = '2023-01-01';
create table spread (id int, label text) partition by hash (id, label);
create table spread_0 partition of spread for values with (modulus 2, remainder 0);
create table spread_1 partition of spread for values with (modulus 2, remainder 1);
insert into spread select n, 'row ' || n from generate_series(1, 8) n returning id, tableoid::regclass;

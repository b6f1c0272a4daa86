-- A row that ON CONFLICT DO UPDATE has written keeps an xmax.
create table item (id int primary key, n int);
insert into item values (1, 0), (2, 0);
insert into item values (1, 1), (2, 1) on conflict (id) do update set n = excluded.n;
select id, xmax = 0 from item order by id;
insert into item values (3, 0), (1, 5) on conflict (id) do update set n = 9 returning id, xmax = 0;
select id, xmax = 0 from item order by id;
update item set n = 3 where id = 1;
select id, xmax = 0 from item order by id;

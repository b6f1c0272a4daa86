create table sale (region text, product text, year int, amount numeric);
insert into sale values ('north', 'tea', 2023, 10), ('north', 'tea', 2024, 15), ('north', 'jam', 2024, 4.5), ('south', 'tea', 2023, 7), ('south', null, 2024, null);

select region, count(*), count(amount), sum(amount), string_agg(product, '+' order by product desc) from sale group by 1 order by 1;
select count(*), sum(amount), array_agg(year) from sale where false;
select upper(region), year / 10, count(distinct product) filter (where amount > 5) from sale group by upper(region), 2 order by 1;
select region, product, grouping(region, product), sum(amount) from sale group by rollup (region, product) order by 3, 1, 2;
select region, year, count(*) from sale group by cube (region, year) having count(*) > 1 order by 1, 2;
select region, year, count(*) from sale group by grouping sets ((region), (year), (), ()) order by 1, 2;
select region, year from sale group by distinct rollup (region, year), rollup (region) order by 1, 2;
select region, count(*) from sale where false group by grouping sets ((region), ());
select x, y, count(*) from (select region as x, region as y, 1 as one from sale) s group by grouping sets (x, y) order by 1, 2;
select k, count(*) from (select 'fixed' as k, year from sale) s group by grouping sets ((k, year), ()) order by 1, 2;
select region, (select grouping(region)), (select sum(sale.amount)) from sale group by rollup (region) order by 1;
select * from (select region, sum(amount) from sale group by rollup (region)) s where region is null;
select year + 1, sum(sum(amount)) over (order by year + 1) from sale group by year + 1;
select percentile_cont(0.5) within group (order by amount), mode() within group (order by product), rank(8) within group (order by amount desc) from sale;
select 1 as one from sale having count(*) > 1;
select 1 as one where false having true;

create table shop (id int primary key, name text);
insert into shop values (1, 'Corner');
select s.name, s, count(*) from shop s cross join sale group by s.id;

select product, count(*) from sale group by region;
select (select product) from sale group by region;
select grouping(year) from sale group by region;
select max(sum(amount)) from sale;
select region from sale where sum(amount) > 1;
select count(*) from sale group by 1;
select region from sale group by 3;
select count(*) from sale group by '{}'::json;

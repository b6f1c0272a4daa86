-- Large enough for the planner to take care.
create table customer (id int primary key, email text not null unique, region int not null);
create table purchase (
  id int primary key,
  customer_id int not null,
  total int not null,
  made date not null,
  shipped date,
  urgent boolean not null,
  tags int[] not null,
  during int4range not null
);
create table account (kind int not null, name text not null, id int, primary key (kind, name));
create table note (customer_id int, body text);
create table reading (day int not null, value int) partition by range (day);
create table reading_early partition of reading for values from (0) to (50);
create table reading_late partition of reading for values from (50) to (100);

insert into customer select g, 'c' || g || '@example.org', g % 4 from generate_series(1, 2500) g;
insert into purchase
  select g, 1 + g * 7 % 2500, g % 997, date '2020-01-01' + g,
    case when g % 2000 <> 0 then date '2020-01-03' + g end, g % 1500 = 0, array[g % 3000], int4range(g, g + 2)
  from generate_series(1, 9000) g;
insert into account select g % 3, 'a' || g, g from generate_series(1, 3000) g;
insert into note select g * 50, 'note ' || g from generate_series(1, 20) g;
insert into reading select g % 100, g from generate_series(1, 3000) g;

create index on customer (region, email);
create index on purchase (customer_id);
create index on purchase (made);
create index on purchase (shipped);
create index on purchase (urgent);
create index on purchase (total) where total > 990;
create index on purchase using gin (tags);
create index on purchase using gist (during);

create view spend as select customer_id, sum(total) as total from purchase group by customer_id;
create view sale as select p.id, c.email from purchase p join customer c on c.id = p.customer_id;
create function made_since(first date) returns setof purchase language sql stable
  as 'select * from purchase where made >= first';

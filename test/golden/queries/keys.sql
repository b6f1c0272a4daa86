create table team (id int primary key, name text unique deferrable);
create table player (id int primary key, team_id bigint references team on update cascade on delete set null, mentor int references player deferrable initially deferred);
insert into team values (1, 'red'), (2, 'blue');
insert into player values (10, 1, 11), (11, 2, null);
insert into player values (12, 3, null);
update team set id = id + 100;
select * from player order by id;
delete from team where id = 101;
select * from player order by id;
update team set name = 'green';
begin;
delete from player where id = 11;
insert into player values (11, null, null);
commit;
begin;
delete from player where id = 11;
set constraints all immediate;
rollback;

create table folder (id int primary key, parent int references folder on delete cascade);
insert into folder select n, nullif(n - 1, 0) from generate_series(1, 3000) n;
delete from folder where id = 2;
select * from folder;

create table booking (room int, during daterange, cancelled boolean default false, exclude using gist (during with &&) where (not cancelled));
insert into booking values (1, '[2024-01-01,2024-01-05)'), (1, '[2024-01-05,2024-01-09)');
insert into booking values (2, '[2024-01-04,2024-01-06)', true);
update booking set cancelled = false;

create table member (email text, team int, active boolean);
create unique index one_active on member (lower(email), team) nulls not distinct where active;
insert into member values ('A@x', null, true), ('a@x', null, false);
update member set active = true;

create table point_of_sale (a int, b int, c text);
create index on point_of_sale (a, b desc);
insert into point_of_sale select n % 5, nullif(n % 7, 0), 'row ' || n from generate_series(1, 35) n;
delete from point_of_sale where b = 6;
select a, b from point_of_sale where a = 2 and b > 3 order by b;
select a, b from point_of_sale where a = 2 order by b desc limit 3;
select a, b from point_of_sale where a >= 4 order by a, b limit 2;
select a, b from point_of_sale order by a desc, b desc limit 2;
select count(*) from point_of_sale where a in (1, 3, 1, null);
select count(*) from point_of_sale where a between 1 and 2 and b is null;
select count(*) from point_of_sale where a < 1.5;

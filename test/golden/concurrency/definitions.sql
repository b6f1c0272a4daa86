create table account (id int primary key, balance int not null);
insert into account values (1, 100), (2, 200);

-- Definitions are seen once they are committed, and those of two transactions merge.
a: begin;
b: begin;
a: create table from_a as select 1 as n;
b: create function from_b() returns int language sql return 2;
b: select to_regclass('from_a');
a: commit;
b: select n, from_b() from from_a;
b: commit;
a: select from_b();

a: begin;
a: alter table account add column note text default 'new';
b: select * from account order by id;
a: commit;

a: begin;
a: select count(*) from account;
b: truncate account;
c: select mode, granted from pg_locks where relation = 'account'::regclass order by 1;
a: commit;

a: begin;
a: drop table from_a;
b: insert into from_a values (1);
a: commit;

a: begin;
a: insert into account values (1, 1), (2, 1);
b: create unique index on account (balance);
a: commit;

a: begin;
a: lock table account in share mode;
b: begin;
b: lock table account in share mode nowait;
b: lock table account in row exclusive mode nowait;
b: rollback;
b: delete from account;
a: commit;

-- Nothing is left in a schema that has gone.
create schema doomed;
a: begin;
a: create table doomed.t ();
b: drop schema doomed;
a: commit;

a: begin;
a: create table same_name ();
b: create table same_name (n int);
a: rollback;

a: create temporary table mine as select 'a' as owner;
b: create temporary table mine as select 'b' as owner;
a: table mine;
c: table mine;

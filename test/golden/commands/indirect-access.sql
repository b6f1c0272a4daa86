create role author;
create role reader;
grant all on schema public to author;
create table note (id int primary key, body text);
insert into note values (1, 'a'), (2, 'b'), (3, 'c');
grant select on note to author;
set role author;
create view shown as select * from note where id > 0;
grant all on shown to reader;

-- A row lock reaches through subqueries and views.
select * from shown for update;
select * from (select * from note) inside for share;
reset role;

-- Writing through a view takes SELECT only if the statement itself reads.
revoke select on note from author;
grant update, insert on note to author;
set role reader;
update shown set body = 'x';
update shown set body = 'y' where id = 1;
set role author;
insert into note values (1) on conflict on constraint note_pkey do nothing;
merge into note using (select) s on true when matched then do nothing;
update pg_class set relname = 'x';
reset role;

-- The same decides whether SELECT policies apply.
grant all on note to author;
alter table note enable row level security;
create policy seen on note for select using (id < 3);
create policy changed on note for update using (id <> 2);
create policy added on note for insert with check (true);
create policy removed on note for delete using (true);
set role author;
select * from shown for update;
update shown set body = 'z';
merge into note using (values (7)) s (k) on id = k when not matched then insert values (k) returning k;
merge into note using (values (7)) s (k) on id = k when not matched then insert values (k);
merge into note using (select) s on true when matched then delete;
create function tagged() returns int set app.tag = 'x' return 1;
reset role;

-- The owner of the database has the privileges of pg_database_owner.
do $$ begin execute format('alter database %I owner to reader', current_database()); end $$;
set role reader;
create table mine ();
analyze note;
reset role;
select pg_has_role('reader', 'pg_database_owner', 'usage'), pg_has_role('author', 'pg_database_owner', 'usage');
do $$ begin execute format('alter database %I owner to postgres', current_database()); end $$;

-- Views that lead back to themselves.
create view egg as select 1 as n;
create view hen as select * from egg;
create or replace view egg as select * from hen;
update egg set n = 2;
select pg_relation_is_updatable('hen', false);

-- FREEZE wants a table that is new in the innermost savepoint.
begin;
create table fresh (n int);
savepoint later;
copy fresh from stdin (freeze);
1
\.
rollback;

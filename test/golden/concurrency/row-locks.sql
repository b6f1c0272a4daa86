create table account (id int primary key, balance int not null);
insert into account values (1, 100), (2, 200);

a: begin;
a: select * from account where id = 1 for update;
b: select * from account order by id for update skip locked;
b: select * from account for share nowait;
b: select * from account order by id;
b: select * from account where id = 1 for key share;
a: update account set balance = 1 where id = 1;
a: commit;

-- Shared locks agree with each other, and a writer waits for the last of them.
a: begin;
b: begin;
a: select id from account where id = 1 for share;
b: select id from account where id = 1 for share;
c: delete from account where id = 1;
a: commit;
b: commit;

-- Rolling back to a savepoint frees what was locked since.
a: begin;
a: savepoint s;
a: update account set balance = 0;
b: update account set balance = balance + 1 returning balance;
a: rollback to s;
a: commit;

-- So does an error.
a: begin;
a: update account set balance = 0;
b: update account set balance = balance + 1 returning balance;
a: select 1 / 0;
a: rollback;

-- A waiting statement keeps the rows that it has, and its notices and sequence values come once.
create sequence ticket;
insert into account values (1, 100);
a: begin;
a: update account set balance = 7 where id = 2;
b: do $$ begin
  raise notice 'ticket %', nextval('ticket');
  update account set balance = balance + 1 where id = 1;
  update account set balance = balance + 1 where id = 2;
end $$;
c: select * from account where id = 1 for update nowait;
a: commit;
select *, nextval('ticket') from account order by id;

-- KEY SHARE lets others change the rest of the row, but not its key.
a: begin;
a: select * from account where id = 1 for key share;
b: update account set balance = 50 where id = 1;
b: update account set id = 10 where id = 1;
a: commit;

-- A queue.
create table job (id int primary key, done bool default false);
insert into job select generate_series(1, 3);
a: begin;
b: begin;
a: select id from job where not done order by id limit 1 for update skip locked;
b: update job set done = true where id = (select id from job where not done order by id limit 1 for update skip locked) returning id;
c: with next as (select id from job where not done order by id limit 5 for update skip locked) select * from next;
a: commit;
b: commit;

create table account (id int primary key, balance int not null);
insert into account values (1, 100), (2, 200);

-- A dirty write: the second writer waits, so both rows end up as one transaction left them.
a: begin;
b: begin;
a: update account set balance = 101 where id = 1;
b: update account set balance = 102 where id = 1;
a: update account set balance = 201 where id = 2;
a: commit;
b: update account set balance = 202 where id = 2;
b: commit;
select * from account order by id;

-- Neither aborted nor intermediate values are read, even under READ UNCOMMITTED.
a: begin;
b: begin isolation level read uncommitted;
a: update account set balance = 0;
b: select * from account order by id;
a: rollback;
a: begin;
a: update account set balance = 1 where id = 1;
b: select * from account order by id;
a: update account set balance = 2 where id = 1;
a: commit;
b: select * from account order by id;
b: commit;

-- Information does not flow in a circle.
a: begin;
b: begin;
a: update account set balance = 11 where id = 1;
b: update account set balance = 22 where id = 2;
a: select balance from account where id = 2;
b: select balance from account where id = 1;
a: commit;
b: commit;

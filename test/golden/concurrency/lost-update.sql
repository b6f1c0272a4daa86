create table account (id int primary key, balance int not null);
insert into account values (1, 100), (2, 200);

a: begin isolation level read committed;
b: begin isolation level read committed;
a: select balance from account where id = 1;
b: select balance from account where id = 1;
a: update account set balance = balance + 10 where id = 1;
b: update account set balance = balance + 1 where id = 1 returning balance;
a: commit;
b: commit;
select * from account order by id;

a: begin isolation level repeatable read;
b: begin isolation level repeatable read;
a: select balance from account where id = 1;
b: select balance from account where id = 1;
a: update account set balance = balance + 10 where id = 1;
b: update account set balance = balance + 1 where id = 1 returning balance;
a: commit;
b: commit;
select * from account order by id;

a: begin isolation level serializable;
b: begin isolation level serializable;
a: select balance from account where id = 1;
b: select balance from account where id = 1;
a: update account set balance = balance + 10 where id = 1;
b: update account set balance = balance + 1 where id = 1 returning balance;
a: commit;
b: commit;
select * from account order by id;

-- If the first writer rolls back, the second has lost nothing.
a: begin;
b: begin isolation level repeatable read;
a: update account set balance = 0 where id = 1;
b: update account set balance = balance + 1 where id = 1 returning balance;
a: rollback;
b: commit;

-- A row that has been deleted meanwhile.
a: begin;
b: begin isolation level repeatable read;
c: begin isolation level repeatable read;
a: delete from account where id = 1;
b: update account set balance = 5 where id = 1;
c: select * from account where id = 1 for update;
update account set balance = 6 where id = 1;
a: commit;
b: rollback;
c: rollback;

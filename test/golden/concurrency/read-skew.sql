create table account (id int primary key, balance int not null);
insert into account values (1, 100), (2, 200);

a: begin isolation level read committed;
a: select balance from account where id = 1;
b: begin isolation level read committed;
b: update account set balance = balance + case id when 1 then -50 else 50 end where id < 3;
b: insert into account select max(id) + 1, 0 from account;
b: commit;
a: select balance from account where id = 2;
a: select count(*) from account;
a: commit;

a: begin isolation level repeatable read;
a: select balance from account where id = 1;
b: begin isolation level repeatable read;
b: update account set balance = balance + case id when 1 then -50 else 50 end where id < 3;
b: insert into account select max(id) + 1, 0 from account;
b: commit;
a: select balance from account where id = 2;
a: select count(*) from account;
a: commit;

a: begin isolation level serializable;
a: select balance from account where id = 1;
b: begin isolation level serializable;
b: update account set balance = balance + case id when 1 then -50 else 50 end where id < 3;
b: insert into account select max(id) + 1, 0 from account;
b: commit;
a: select balance from account where id = 2;
a: select count(*) from account;
a: commit;

-- A cursor keeps its snapshot whatever the level.
a: begin;
a: declare earlier cursor for select * from account where id < 3;
delete from account;
a: fetch all earlier;
a: commit;

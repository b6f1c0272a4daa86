create table account (id int primary key, balance int not null);
insert into account values (1, 100), (2, 200);

-- Each withdraws what only one of them may.
update account set balance = 100;
a: begin isolation level repeatable read;
b: begin isolation level repeatable read;
a: select sum(balance) from account;
b: select sum(balance) from account;
a: update account set balance = balance - 150 where id = 1;
b: update account set balance = balance - 150 where id = 2;
a: commit;
b: commit;
select sum(balance) from account;

-- Each withdraws what only one of them may.
update account set balance = 100;
a: begin isolation level serializable;
b: begin isolation level serializable;
a: select sum(balance) from account;
b: select sum(balance) from account;
a: update account set balance = balance - 150 where id = 1;
b: update account set balance = balance - 150 where id = 2;
a: commit;
b: commit;
select sum(balance) from account;

-- Through rows that do not exist yet, in a partitioned table.
create table booking (room int, guest text) partition by list (room);
create table booking_1 partition of booking for values in (1);
create table booking_2 partition of booking for values in (2);
a: begin isolation level serializable;
b: begin isolation level serializable;
a: select count(*) from booking;
b: select count(*) from booking;
a: insert into booking_1 values (1, 'a');
b: insert into booking_2 values (2, 'b');
a: commit;
b: commit;
select * from booking;

-- A dependency in only one direction is no anomaly.
a: begin isolation level serializable;
a: select sum(balance) from account;
b: begin isolation level serializable;
b: update account set balance = balance + 1;
b: commit;
a: insert into booking values (2, 'a');
a: commit;

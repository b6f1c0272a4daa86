create table account (id int primary key, balance int not null);
insert into account values (1, 100), (2, 200);

a: begin;
b: begin;
a: update account set balance = 1 where id = 1;
b: update account set balance = 2 where id = 2;
a: update account set balance = 1 where id = 2;
b: update account set balance = 2 where id = 1;
a: commit;
b: commit;
select * from account order by id;

-- Three connections, and three kinds of lock.
create table other ();
a: begin;
b: begin;
c: begin;
a: select pg_advisory_xact_lock(1);
b: lock table other;
c: delete from account where id = 1;
a: select * from other;
b: delete from account where id = 1;
c: select pg_advisory_xact_lock(1);
c: rollback;
b: rollback;
a: rollback;

-- A handler can catch it.
a: begin;
b: begin;
a: update account set balance = 3 where id = 1;
b: update account set balance = 4 where id = 2;
a: update account set balance = 3 where id = 2;
b: do $$ begin
  update account set balance = 4 where id = 1;
exception when deadlock_detected then raise notice '%', sqlerrm;
end $$;
b: commit;
a: commit;

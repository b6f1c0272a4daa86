create table parent (id int primary key, note text);
create table child (id int primary key, parent int references parent);

-- A unique key waits to learn whether the other row will exist.
a: begin;
a: insert into parent values (1, 'a');
b: insert into parent values (1, 'b');
a: commit;
a: begin;
a: insert into parent values (2, 'a');
b: insert into parent values (2, 'b');
a: rollback;
a: begin;
a: delete from parent where id = 2;
b: insert into parent values (2, 'again');
a: commit;

a: begin;
a: insert into parent values (3, 'a');
b: insert into parent values (3, 'b') on conflict (id) do update set note = parent.note || excluded.note returning *;
a: commit;
b: begin isolation level repeatable read;
c: begin isolation level repeatable read;
b: select count(*) from parent;
c: select count(*) from parent;
insert into parent values (4, 'late');
b: insert into parent values (4, 'b') on conflict do nothing;
b: rollback;
c: insert into parent values (4, 'c') on conflict (id) do update set note = 'c';
c: rollback;

-- A new child holds its parent, through an update of the parent's other columns too.
a: begin;
a: insert into child values (1, 1);
b: update parent set note = 'changed' where id = 1;
b: delete from parent where id = 1;
a: commit;

a: begin;
a: delete from parent where id = 2;
b: insert into child values (2, 2);
a: commit;

a: begin;
a: delete from child;
b: delete from parent where id = 1;
a: commit;

-- A deferred check waits at COMMIT.
create table lazy (parent int references parent deferrable initially deferred, code int unique deferrable initially deferred);
a: begin;
a: delete from parent where id = 3;
b: begin;
b: insert into lazy values (3, 1);
b: commit;
a: rollback;
a: begin;
a: delete from parent where id = 4;
b: insert into lazy values (4, 2);
a: commit;
select * from lazy;

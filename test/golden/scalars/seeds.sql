create table tokens (id uuid primary key);
select setseed(0.5);
insert into tokens values (gen_random_uuid());
select cardinality(array_shuffle('{1,2,3}'::int[])), random();
select setseed(0.5);
insert into tokens values (gen_random_uuid());
select random(), count(*) from tokens;

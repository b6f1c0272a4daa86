begin;
select no_plan();

set local request.claims = '{"marina": 1}';
set local role clerk;
select set_eq('select id from job', array[1, 4, 7], 'a clerk sees one yard');
select is(kit_cost(1), 160.00, 'a kit costs all its pieces');
select results_eq('insert into job_part (job_id, part_id, quantity) values (7, 6, 5) returning unit_price', array[39.00]);
select is(on_hand, 2, 'parts leave the shelf') from stock where part_id = 6;
select throws_ok('insert into job_part (job_id, part_id, quantity) values (7, 6, 3)', 'MA007');
insert into labour (job_id, staff_id, day, spent) values (7, 1, '2030-05-20', '90 minutes'), (7, 4, '2030-05-21', '2:15');
select results_eq('select * from job_cost(7)', 'values (195.00, 133.50)');
select throws_ok($$ insert into labour (job_id, staff_id, day, spent) values (7, 1, '2030-05-20', '-1 hour') $$, '23514');
call reorder(1, '2030-05-22');
call reorder(1, '2030-05-23');
select bag_eq($$ select stock_id, quantity from purchase where ordered > '2030-05-01' $$, 'values (1, 5), (6, 4), (7, 5)', 'nothing is ordered twice');
select results_eq($$ select name from search('part', ' filter  l ') $$, array['filter set', 'fuel filter', 'oil filter']);
select is_empty($$ select * from search('staff', 'bram') $$, 'a search obeys the policies');
select throws_ok($$ insert into job (marina_id, vessel_id, title) values (2, 1, 'Polish') $$, '42501');

select * from finish();
rollback;

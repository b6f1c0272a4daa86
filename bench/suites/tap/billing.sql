begin;
select no_plan();

set local request.claims = '{"marina": 1}';
set local role clerk;
select is(bill(1, 1, '2030-06-20'), 'SAL/30/0003', 'numbers run on');
select is(bill(1, 1, '2030-06-21'), null, 'nothing is billed twice');
prepare latest as select net, tax, due from invoice where number = 'SAL/30/0003';
select results_eq('latest', $$ values (150.00, 30.00, date '2030-07-04') $$, 'a job costs at most a tenth over its quote');
select matches(description, '^Avocet at SAL-A\d\d, 01 May$') from invoice_line where stay_id = 1;
delete from invoice_line where job_id = 1;
select results_eq('latest', $$ values (40.00, 8.00, date '2030-07-04') $$, 'totals follow the lines');
deallocate latest;
select throws_ok($$ insert into payment (invoice_id, received, amount) values (1, '2030-06-10', 32) $$, 'MA008', 'overpaid by 0.40');
select throws_ok('delete from payment', '42501');
reset role;
select throws_ok($$ call forget(6, '2030-07-01') $$, 'MA009');
insert into payment (invoice_id, received, amount, method) values (13, '2030-06-10', 60, 'cash'), (13, '2030-06-11', 6, 'card');
select is((select jsonb_agg(payload) from app.outbox where topic = 'invoice.settled'), '[{"by": "card"}]');
select lives_ok($$ call forget(6, '2030-07-01') $$);
select is_empty('select id from address where customer_id = 6 union all select id from gate_pass where customer_id = 6');
select set_has($$ select jsonb_object_keys(difference) from app.change where relation = 'customer' $$, $$ values ('name'), ('closed_on') $$);
select alike(bill(2, 8, '2031-01-02'), '___/31/0001', 'a new year starts again');

select * from finish();
rollback;

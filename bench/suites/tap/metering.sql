begin;
select no_plan();

select has_view('consumption');
select trigger_is('reading', 'check_reading', 'check_reading');
select throws_ok($$ insert into reading (meter_id, taken, units) values (1, '2030-07-01', 3) $$, 'MA006');
create temp table upload (serial_number text, units numeric) on commit drop;
insert into upload values ('SN7001', 400), ('SN7002', 410.5), ('SN9', 1);
select bag_eq('select serial_number from upload except select serial_number from meter', array['SN9']);
insert into reading (meter_id, taken, units) select id, '2030-07-01', units from upload join meter using (serial_number);
select results_eq($$ select used from consumption where taken = '2030-07-01' order by meter_id $$, array[87.5, 85.4]);
select throws_ok($$ insert into reading (meter_id, taken, units) values (1, '2030-07-01', 400) $$, '23505');
delete from meter where utility = 'water';
select is(count(distinct meter_id)::int, 5, 'readings go with their meter') from reading;

select * from finish();
rollback;

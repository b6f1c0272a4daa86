begin;
select no_plan();

select enum_has_labels('stay_state', array['held', 'confirmed', 'arrived', 'departed', 'cancelled']);
select results_eq($$ select label from free_berths(1, 12, '[2030-09-01,2030-09-05)') $$,
  array['SAL-B03', 'SAL-B04', 'SAL-B05'], 'the tightest berth comes first');
set local request.claims = '{"customer": 12}';
set local role skipper;
select row_eq($$ select berth_id, state from book(1, 12, '2030-09-01', 4) $$, row(8, 'held'::stay_state));
select lives_ok($$ select book(1, 12, '2030-09-04'), book(1, 12, '2030-09-04') $$);
select throws_ok($$ select book(1, 12, '2030-09-04') $$, 'MA003', 'no berth fits Little Auk');
select throws_like($$ select book(1, 12, '2030-01-02') $$, '%is not insured%');
select throws_ok($$ select book(1, 3, '2030-09-04') $$, 'MA004', null, 'another''s vessel is unknown');
select results_eq($$ update stay set state = 'confirmed' where arrives = '2030-09-01' returning revision $$, array[2]);
select throws_ok($$ update stay set state = 'held' where arrives = '2030-09-01' $$, 'MA005');
select throws_ok($$ update stay set price = 0 $$, '42501');
reset role;
select bag_eq($$ select payload ->> 'nights' from app.outbox where topic = 'stay.held' $$, array['4', '1', '1']);
update stay set state = 'cancelled' where id = 32;
select set_eq('select vessel_id, offered_id from waiting where offered_id is not null', 'values (3, 8)', 'the berth is offered on');
select throws_matching($$ update stay set state = 'cancelled' where id = 11 $$, 'from arrived to \w+');

select * from finish();
rollback;

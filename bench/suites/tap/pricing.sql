begin;
select no_plan();

select is(price_stay(1, 12, '2030-03-04', '2030-03-05'), 25.20, 'a weekday in spring');
select is(price_stay(1, 11.01, '2030-03-04', '2030-03-05'), 25.20, 'a part of a metre counts as a whole one');
select is(price_stay(1, 5, '2030-03-04', '2030-03-06'), 40.00, 'a dinghy pays the minimum');
select is(price_stay(2, 10, '2030-07-05', '2030-07-07'), 80.00, 'a summer weekend');
select cmp_ok(price_stay(3, 10, '2030-03-04', '2030-03-11'), '<', 7 * price_stay(3, 10, '2030-03-04', '2030-03-05'), 'a week is cheaper');
select ok(price_stay(1, null, '2030-03-04', '2030-03-05') is null, 'no length, no price');
select throws_ok($$ select price_stay(1, 9, '2030-12-30', '2031-01-03') $$, 'MA001', 'no tariff covers 2031-01-01');
insert into tariff (marina_id, name, season, per_metre) values (1, 'regatta', '[2030-08-05,2030-08-07)', 9);
select results_eq($$ select price_stay(1, 10, date '2030-08-04' + n, date '2030-08-05' + n) from generate_series(0, 3) n $$,
  array[31.00, 90.00, 90.00, 31.00], 'the dearest tariff wins');
select volatility_is('price_stay', 'stable');
select is_strict('price_stay');

select * from finish();
rollback;

select '1.50'::numeric, '1e3'::numeric, '1.5e-3'::numeric, '0xff'::numeric, '1_000.5'::numeric, ' nan '::numeric;
select '1e131072'::numeric;
select '1.e'::numeric;
select 12.345::numeric(4, 2), 1250::numeric(2, -2), 0.00123::numeric(2, 4);
select 99.995::numeric(4, 2);
select 'Infinity'::numeric::numeric(4, 2);
select 1::numeric(1001);

-- Scales of results
create table operands (a numeric, b numeric);
insert into operands values (1, 3), (10000, 3), (0.00001, 7), (-22.50, 0.007), (9007199254740991, 1.1), (1e30, -9999), (0, 5);
select a + b, a - b, a * b, a / b, a % b, div(a, b), round(a / b, 2), trunc(a / b, 1) from operands;
select round(1 / 8.0, 2), round(-1 / 8.0, 2), round(1250, -2), ceil(-0.5), floor(-0.5), trim_scale(1.500), min_scale(1.500);
select count(distinct n) from unnest('{1,1.0,1.00,0.1,0.10,1e20,100000000000000000000.0}'::numeric[]) n;
select a, b, a + b, a * b, a < b from unnest('{inf,-inf,nan,0}'::numeric[]) a, unnest('{inf,2}'::numeric[]) b order by a, b;
select 1.0 / 0;
select 'NaN'::numeric::int;

select sqrt(2.0), sqrt(1e-20), exp(1.0), exp(-30.5), ln(2.0), ln(1.00001), log(2.0), log(2.0, 1024.0);
select 2.0 ^ 10, 2.0 ^ -3, 1.05 ^ 360, 2 ^ 0.5, (-1.5) ^ 3, 0.0 ^ 0, 1.000001 ^ 1000000;
select 10.0 ^ 200000;
select 0.0 ^ -1;
select gcd(1.5, 0.25), lcm(1.5, 0.25), factorial(25), width_bucket(5.35, 0.024, 10.06, 5);
select * from generate_series(1.0, 2, 0.45);

-- Templates
select pattern, '[' || to_char(1234.5, pattern) || ']', '[' || to_char(-0.05, pattern) || ']'
from unnest(array['9,999.99', 'FM9,999.99', '00000.0', 'S9999.9', '9999.9S', '9999.99PR', 'MI9999', '99', '9999V9',
                  '9.99EEEE', 'RN', 'FM9999th', '"No. "9999']) pattern;
select to_char(0.125::float8, '0.99'), to_char(42, 'FM000'), to_char(3::int8, '9TH');
select to_char(1, '9.9.9');
select to_number('-1,234.56', '9,999.99'), to_number('<12>', '99PR'), to_number('12-', '99S'), to_number('mcmxiv', 'RN');
select to_number('iiii', 'RN');
select 1.0001 ^ 100000, (-0.9999) ^ 100001, md5((0.7 ^ -30000)::text);

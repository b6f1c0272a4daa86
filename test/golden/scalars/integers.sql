-- Input
select ' -17 '::int2, '0x7F'::int4, '0o17'::int4, '0b1_01'::int8, '1_000_000'::int4;
select '-9223372036854775808'::int8, '9007199254740993'::int8;
select '40000'::int2;
select '1__0'::int4;
select '-1'::oid, '010'::oid, (-2)::oid::int4, '(7,3)'::tid, '16/B374D848'::pg_lsn + 8;
select ' ye '::bool, 'of'::bool, 3::bool, true::int, false::text, 'x' || true;
select 'o'::bool;

-- Arithmetic across the limit of a double
create table pairs (a int8, b int8);
insert into pairs values (9007199254740991, 2), (-9007199254740993, 3), (0, -5), (-7, 7), (7, -2);
select a + b, a - b, a * b, a / b, a % b, -a, a & b, a # b, a >> 1, a << 3, (a * 0)::float8 from pairs;
select a * a from pairs;
select a / 0 from pairs;
select n + 1 from (values (2147483647)) v (n);
select n / -1 from (values (-2147483648)) v (n);
select n * n from (values (200::int2)) v (n);
select n % -1, n::int8 / -1 from (values (-2147483648)) v (n);
select 1::int2 << 15, 1 << 33, ~5, @ -3, gcd(84, -36), lcm(4, 6), to_hex(-1), to_bin(5), to_oct(-8::int8);
select 4294967296::int8::oid;

select * from generate_series(9007199254740990, 9007199254740994, 2);
select * from generate_series(3, 1, -1);
select * from generate_series(1, 3, 0);
select pg_size_pretty(10239::int8), pg_size_pretty(10240::int8), pg_size_pretty(-3e15), pg_size_bytes('1.5 GB');
select pg_size_bytes('3 parsecs');

-- Money
select '$1,234.565'::money, '(3)'::money, 7::money / 2, 7::money * 1.5::float8, 7::money / 2::money, 2.5::money::numeric;
select cash_words('1215.01');
select '92233720368547758.07'::money + '0.01'::money;

-- A seed gives the numbers that it gives in PostgreSQL
select setseed(0.25);
select random(), random(1, 6), random(-5000000000, 9000000000000000000), random(0.00, 9.99), random(0, 1e30 + 0.5), random_normal();
select random(2, 1);
select setseed(2);

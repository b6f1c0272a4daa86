-- An abbreviation whose offset has changed stands for its whole zone in calendar arithmetic.
select date_trunc('month', timestamptz '1999-08-04 06:52+00', 'MSK');
select date_add(timestamptz '1982-10-12 10:54+00', interval '19 mons', 'MSK');
select date_subtract(timestamptz '2005-08-18 12:00+00', interval '6 mons', 'MSK');
select generate_series(timestamptz '2005-01-01 12:00+00', '2005-12-01', '6 mons', 'MSK');
select timestamptz '1999-08-04 06:52+00' at time zone 'MSK';
select extract(timezone from timestamp 'infinity'), date_part('timezone_hour', date '-infinity');
select extract(timezone from timestamp '2024-01-01');
select to_char(interval '178000000 years', 'DDD');
select daterange_subdiff('infinity', '2037-09-23'), tsrange_subdiff('2002-07-15', 'infinity');

-- Conversions between encodings.
select convert('\xe9', 'LATIN9', 'LATIN1');
select convert('', 'LATIN9', 'LATIN1'), convert('\xe9', 'LATIN2', 'WIN1250'), convert('\xe9', 'KOI8R', 'WIN866');
select convert('\x81', 'WIN1252', 'WIN1252'), convert('\x81', 'WIN1252', 'SQL_ASCII'), convert('\x81', 'SQL_ASCII', 'WIN1252');
select convert('\xe9', 'SQL_ASCII', 'UTF8');
select convert('\x00', 'SQL_ASCII', 'SQL_ASCII');
select convert_from('\x8000', 'SQL_ASCII');
select length('\x00', 'SQL_ASCII');

-- A bit string's length is checked before its digits, unless it is a literal.
select message from pg_input_error_info('select', 'bit(3)');
select message from pg_input_error_info('sel', 'bit(3)');
select message from pg_input_error_info('xZ', 'varbit(3)');
select 'select'::bit(3);

select asinh(3.32::float8), asinh(-85.1::float8), asinh(1e300::float8), acosh(3.32::float8), acosh('infinity');
select cos(1e15::float8), sin(123456789012345::float8), tan(1e12::float8);
select array_out('[0:1]={NULL,3}'::int[]);
select txid_visible_in_snapshot(-2, '10:20:10,14,15');
select ',(1,2)'::tid;

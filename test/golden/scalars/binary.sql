select '\x00 ff'::bytea, 'é\\\001'::bytea, length('é'::bytea), substr('\x010203'::bytea, 2), '\x01'::bytea || '\x02';
select '\x1'::bytea;
select get_byte('\x0102', 1), set_bit('\x00'::bytea, 7, 1), bit_count('\xf1'::bytea), (-2)::int2::bytea, '\xffffffff'::bytea::int;
select get_byte('\x01', 1);
set bytea_output = escape;
select '\x615c00ff'::bytea;
reset bytea_output;
select encode(repeat('x', 60)::bytea, 'base64'), decode('YQ==', 'base64'), encode('\x00e9', 'escape');
select decode('YQ', 'base64');
select convert_to('é€', 'WIN1252'), convert_from('\xe9', 'LATIN1'), convert_from('\xc3a9', 'UTF8');
select convert_from('\xc328', 'UTF8');
select convert_to('€', 'LATIN1');
select md5('é'), sha256('abc'), crc32('abc'), crc32c('abc');
select hashtext('a fairly long lock name'), hashtextextended('é', 7), hashint4(42), hashint8(-9000000000), hashfloat8(1.5);

select b'101' || x'f', b'1100' & b'1010', ~b'10', b'1011' << 1, 10::bit(6), (-1)::bit(3), b'101'::int, b'101'::bit(5), 1::bit;
select b'10' | b'1';
create table flags (fixed bit(3), varying varbit(3));
insert into flags values ('10', '1');
insert into flags values ('101', '1011');
select '12'::varbit;

select '{A0EEBC99-9C0B4EF8-BB6D6BB9-BD380A11}'::uuid, uuid_extract_version(gen_random_uuid()), uuidv7() < uuidv7();
select uuid_extract_timestamp('017f22e2-79b0-7cc3-98c4-dc0c0c07398f') at time zone 'UTC';
select uuid_extract_timestamp(uuidv7('1 day')) > now() + interval '23 hours';
select 'a0eebc99'::uuid;

select a, a::text, host(a), network(a), broadcast(a), netmask(a), abbrev(a::cidr), a + 1, a << '10/8'::cidr
from unnest('{10.1.2.3/16,192.168.0.1,2001:db8::1/64,::ffff:1.2.3.4}'::inet[]) a order by a;
select inet_merge('10.1.0.0/16', '10.2.0.0/16'), '10.0.1.0'::inet - '10.0.0.0'::inet, '192.168'::cidr;
select '10.1.2.3/8'::cidr;
select '0800.2b01.0203'::macaddr, '08-00-2b-01-02-03'::macaddr8, trunc('08:00:2b:01:02:03'::macaddr);

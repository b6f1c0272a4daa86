-- Characters, not UTF-16 units
select length(t), octet_length(t), substr(t, 2, 2), left(t, -1), right(t, 2), reverse(t), strpos(t, 'é'), lpad(t, 7, '🙂-')
from (values ('a😀éz')) v (t);
select t from unnest(array['😀', 'ｚ', 'z', 'Z', 'é']) t order by t;
select substr('hello', -1, 4), overlay('hello' placing 'EY' from 2 for 3), btrim('😀a😀', '😀'), translate('hello', 'lo', 'L');
select substr('hello', 1, -1);
select repeat('ab', 1000000000);
select upper('straße ǆ'), lower('İΣ'), initcap('élan vITAL o''neil'), casefold('ẞς'), upper('é' collate "C");
select ascii('😀'), chr(233), unistr('\0061\+01F600'), normalize(U&'e\0301') = 'é', U&'e\0301' is nfd normalized;
select chr(0);
select split_part('a,b,c', ',', -1), replace('banana', 'an', '$&'), string_to_array('a,,c', ',', ''), string_to_array('ab', null);
select parse_ident('Sales."Q 1"'), quote_ident('order'), quote_literal(E'a\\b'), quote_nullable(null::int);
select parse_ident('a..b');

-- Lengths and padding
create table codes (fixed char(4), varying varchar(3));
insert into codes values ('ab', 'abc   ');
insert into codes values ('abcde', '');
select fixed, length(fixed), octet_length(fixed), fixed || '|', concat(fixed, '|'), fixed = 'ab', fixed like 'ab', varying from codes;
select 'abcdef'::varchar(2), length(repeat('é', 40)::name), 'é'::"char", 65::"char", 'A'::"char"::int;

select format('%s %I %L %%', 1.50, 'My Table', null), format('%2$s %1$s %s', 'a', 'b'), format('|%-4s|%*s|', 'a', 3, 'b');
select format('%s %s', variadic array[1, 2]), concat(1, null, true), concat_ws('-', 1, null, 2), num_nulls(1, null);
select format('%s %s', 1);
select format('%d', 1);
select format('%I', null);

select 'a😀c' like 'a_c', 'a%' like 'a\%', 'a_' like 'a#_' escape '#', 'ÉA' ilike 'éa', 'abc' not like '%b%', 'abc' ^@ 'ab';
select repeat('a', 200) like repeat('%a', 30) || 'b';
select 'ab' like 'a\';
select 'abc' similar to '(a|b)%', 'a.c' similar to 'a.c', substring('foobar' similar '%#"o_b#"%' escape '#');

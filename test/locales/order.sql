-- locale: en-US
create table word (id serial, t text, v varchar(9), c char(6), n name, p text collate "C");
insert into word (t, v, c, n, p)
  select w, w, w, w, w
    from unnest(array['b', 'A', 'é', 'a', 'Z', 'B', 'e', 'f', '_x', 'a b', 'ab', 'a-c', '10', '9', '', 'É', null, 'b']) w;

-- Sorts and comparisons
select t from word order by t;
select array_agg(v order by v desc), array_agg(c order by c), array_agg(n order by n), array_agg(p order by p) from word;
select array_agg(t order by t collate "C"), array_agg(p order by p collate "default"), array_agg(n order by n collate "default") from word;
select array_agg(t order by t using ~<~), array_agg(n order by n::text) from word;
select t from word order by t desc nulls last, id limit 3;
select t from word order by t offset 7 fetch first 2 rows with ties;
select 'a' < 'B', 'B' <= 'a', 'a' = 'A', 'é' between 'e' and 'f', 'B' between symmetric 'c' and 'a', 'a' ~<~ 'B';
select 'a'::name < 'B', 'a'::name < 'B'::text, 'a'::"char" < 'B', 'a '::char(3) < 'B'::char(2), 'a'::varchar < 'B';
select 'é' = U&'e\0301', 'é' > U&'e\0301', bttextcmp('a', 'B'), bpcharcmp('a ', 'a'), text_larger('a', 'B');
select 'a' < any (array['B']), 'a' < all (array['B', 'C']), 'a' < all (select t from word where t in ('B', 'Z'));
select id from word where t > 'a' and t < 'C' order by id;
select id from word where t < p and t = 'a';
select count(*) from word a join word b on a.t < b.v and a.id < b.id;
select min(t), max(t), max(v), max(c), max(n), max(p), min(t) filter (where t >= 'a') from word;
select greatest('a', 'B'), least('a', 'B'), greatest('a', 'B' collate "C"), greatest(t, 'B') from word where id = 4;
select string_agg(distinct t, ','), array_agg(distinct c), jsonb_agg(distinct v), count(distinct t) from word;
select percentile_disc(0.5) within group (order by t), mode() within group (order by lower(t)),
       rank('C') within group (order by t), percentile_disc(array[0.4, 0.9]) within group (order by c desc) from word;
select t, rank() over w, max(t) over (order by id rows 1 preceding), lag(t) over w from word window w as (order by t, id) order by t, id;
select distinct on (lower(t)) t from word order by lower(t), t desc;
select t from word where id < 4 union select 'C' order by 1;
select t from word where id < 4 union all select p from word where id = 4 order by 1;
select t, count(*) from word where id < 7 group by rollup (t) order by t;
values ('B'), ('a') order by 1;
select x from (select 'B' union all select 'a') s (x) order by x;
select key from jsonb_each('{"B": 1, "a": 2}') order by key;
select x from regexp_split_to_table('B,a', ',') x order by x;
select nullif(t, '') < 'B', nullif(p, '') < 'B', coalesce(p, t) < 'B', (array[p])[1] < 'B' from word where id = 4;
select max(p) < 'B', mode() within group (order by p) < 'B', string_agg(t, '' order by p) < 'B' from word where id = 4;
create collation phone_book (provider = icu, locale = 'de_DE@collation=phonebook;colNumeric=yes');
create collation caseless (provider = icu, locale = '@colStrength=secondary', deterministic = false);
select 'ä' < 'ad', 'ä' < 'ad' collate phone_book, '9' < '10' collate phone_book, 'a' = 'A' collate caseless;
select string_to_array('AB,abc,b' collate caseless, ',', 'ab');
create table derived (t text, p text collate "C" generated always as (t), back text generated always as (t collate "C"));
insert into derived values ('a');
select p < 'B', back < 'B', row(p) < row('B') from derived;

-- Containers
select array['a'] < array['B'], array['a']::name[] < array['B']::name[], array['a ']::char(2)[] < array['B']::char(2)[];
select array_sort(array['b', 'C', 'a']), array_sort(array[['B'], ['a']], true), width_bucket('b', array['A', 'C', 'e']), max(array[t]) from word;
select array['a', 'B'] @> array['B'], array['a'] = array['A'], array_position(array['A', 'a'], 'a');
select row(1, 'a') < row(1, 'B'), (t, id) < ('B', 0) from word where id = 4;
select r from (select row(t, id) r from word where id < 7) s order by r;
select w.t from (select t from word where id < 7) w order by w;
create type pair as (a text, b text collate "C");
select ('a', '')::pair < ('B', '')::pair, ('', 'a')::pair < ('', 'B')::pair, array[('a', '')::pair] < array[('B', '')::pair];
select '"a"'::jsonb < '"B"', '{"a": 1}'::jsonb < '{"B": 1}', '[["a"]]'::jsonb < '[["B"]]', array['"a"'::jsonb] < array['"B"'::jsonb];
select jsonb_agg(to_jsonb(t) order by to_jsonb(t)), greatest('"a"'::jsonb, '"B"'), '{"a": 1, "B": 2}'::jsonb from word;
create domain document as jsonb;
create type envelope as (body document);
select '"a"'::document < '"B"'::document, row('"a"')::envelope < row('"B"')::envelope;
create type span as range (subtype = text);
create type byte_span as range (subtype = text, collation = "C");
select span('a', 'C') @> 'B'::text, span('a', 'C') * span('B', 'd'), span_multirange(span('B', 'd'), span('a', 'C')), byte_span('C', 'a');
select span('C', 'a');
create type caseless_span as range (subtype = text, collation = caseless);
select count(*) from (select caseless_span('a', 'b') union select caseless_span('A', 'B')) s;
create domain label as varchar(5) check (value < 'C');
create domain code as text collate "C";
select 'b'::label, 'a'::label < 'B'::label, 'a'::code < 'B'::code;
select 'd'::label;
create extension citext;
select array_agg(t::citext order by t::citext, id), max(t::citext), count(distinct t::citext) from word;
select 'é'::citext < 'F', 'é'::citext < 'F' collate "C", 'É'::citext = 'é', 'A'::citext <= 'a', 'ΑΣ'::citext = 'ας', array['A'::citext] = array['a'::citext];
create extension tablefunc;
select ('a', '', '')::tablefunc_crosstab_2 < ('B', '', '')::tablefunc_crosstab_2;

-- Routines
create function precedes(a text, b text) returns boolean language sql immutable return a < b;
create function steps(a text, b varchar) returns text language plpgsql as $$
declare
  fixed text collate "C" := a;
  r record;
  seen text := '';
begin
  if a < b then seen := 'less'; end if;
  for r in select t from word where t between a and b order by t loop
    seen := seen || ' ' || r.t || (r.t < 'B');
  end loop;
  execute 'select $1 || ($2 < $3)' into seen using seen, a, b;
  return concat_ws(' ', seen, fixed < 'B', greatest(a, b), upper('ß'), case when 'a' < 'B' then 'folded' end);
end $$;
select precedes('a', 'B'), precedes('a', 'B' collate "C"), steps('a', 'B'), steps('a' collate "C", 'B');
create function second_precedes(a text, b text) returns boolean language sql as $$ select b < 'B' $$;
select second_precedes(t, t), second_precedes(p, t), second_precedes(n, 'a'), precedes(p, 'B') from word where id = 4;
create function named(a name) returns text language plpgsql as $$
declare
  own text := 'a';
begin
  return concat(a < 'B', own < 'B');
end $$;
select named('a'), named('a' collate "default");
create function outputs(given text, out a text, out b int) language plpgsql as $$ begin a := given; b := 1; end $$;
select outputs('a') < outputs('B');
prepare before(text) as select count(*) from word where t < $1;
execute before('C');
create aggregate last_word(text) (sfunc = text_larger, stype = text);
select last_word(t) from word;

-- What the catalogs say
select datlocprovider, datlocale, datcollate, datctype from pg_database where datname = current_database();
select collprovider, colllocale from pg_collation where collname = 'default';
select pg_collation_for(t), pg_collation_for(n), pg_collation_for(p), pg_collation_for(t collate "default") from word limit 1;
show lc_collate;
create table "Mixed" (a int, "B" int, _c int);
select attname from pg_attribute where attrelid = '"Mixed"'::regclass and attnum > 0 order by 1;
select column_name from information_schema.columns where table_name = 'Mixed' order by column_name::text;
select name from pg_settings where name in ('DateStyle', 'application_name') order by name;
create view "B" as select 1 as "B";
create view a as select 1 as a;
select viewname from pg_views where schemaname = 'public' order by definition;
create index "B_index" on "Mixed" (a);
create index a_index on "Mixed" (a);
select indexname from pg_indexes where tablename = 'Mixed' order by indexdef;
comment on view a is 'a';
comment on view "B" is 'B';
select description from pg_description where objoid in ('a'::regclass, '"B"'::regclass) order by 1;
select obj_description(oid, 'pg_class') from pg_class where relname in ('a', 'B') order by 1;

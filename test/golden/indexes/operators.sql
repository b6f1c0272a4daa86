-- Searches of GIN, GiST and SP-GiST indexes.
create extension hstore;
create extension pg_trgm;
create extension btree_gin;
create extension btree_gist;
create function tally(source text, condition text) returns text language plpgsql as $$
declare answer text;
begin
  execute format('select count(*) || '' / '' || coalesce(sum(id), 0) from %s where %s', source, condition) into answer;
  return answer;
end $$;
create table doc (id int primary key, owner int, body jsonb, tags int[], pairs hstore, title text, span int4range, spans nummultirange, net inet);
insert into doc select g, g % 7, jsonb_build_object('n', g % 100, 'k' || g % 30, jsonb_build_array(g % 5, jsonb_build_object('deep', 's' || g % 11))),
  array[g % 40, g % 41], hstore('a' || g % 20, (g % 3)::text), 'Item ' || substr(md5(g::text), 1, 5) || ' no' || g % 60,
  int4range(g, g + g % 9), nummultirange(numrange(g, g + 0.5), numrange(g + 100, g + 101, '[]')),
  set_masklen(inet '10.0.0.0' + g * 37, 24 + g % 9)
from generate_series(1, 3000) g;
insert into doc values (3001, 1, '["k1", 1.0, null]', '{}', 'a1=>NULL', '', '(,5)', '{}', '::1'), (3002, 1, '"k1"', '{1,NULL}', '', 'a_b%c', '[2990,)', '{(,)}', '0.0.0.0/0'),
  (3003, null, '{"n": {}}', '{{1,2},{3,4}}', null, null, null, null, null);
create index on doc using gin (body);
create index on doc using gin ((body -> 'k3') jsonb_path_ops);
create index on doc using gin (owner, tags);
create index on doc using gin (pairs);
create index on doc using gin (title gin_trgm_ops);
create index on doc using gist (owner, span);
create index on doc using gist (spans);
create index on doc using gist (net inet_ops);
select condition, tally('doc', condition) from unnest(array[
  $$body @> '{"n": 7.00}'$$,
  $$body @> '{"n": 3, "k3": [{"deep": "s3"}]}'$$,
  $$'{"k4": [4]}' <@ body$$,
  $$body @> '{}'$$,
  $$body @> '{"n": {}}'$$,
  $$body @> '1'$$,
  $$body @> '[null]'$$,
  $$body @> '"k1"'$$,
  $$body ? 'k1'$$,
  $$body ?| array['k1', 'k2', null]$$,
  $$body ?& array['k1', 'n']$$,
  $$body ?& '{}'$$,
  $$body ?| '{}'$$,
  $$body -> 'k3' @> '[3]'$$,
  $$body @> '{"n": 1}' or body ? 'k2' or id = 50$$,
  $$body @> '{"n": 1}' and body ? 'k11'$$,
  $$body @> (select null::jsonb)$$
]) with ordinality c (condition, n) order by n;
select condition, tally('doc', condition) from unnest(array[
  $$tags @> '{1}'$$,
  $$tags @> '{3,4}'$$,
  $$tags @> '{}'$$,
  $$tags @> '{1,NULL}'$$,
  $$tags && '{1,39}'$$,
  $$tags && '{}'$$,
  $$tags <@ '{1,2,3,4}'$$,
  $$tags <@ '{}'$$,
  $$tags = '{5,5}'$$,
  $$owner = 3 and tags @> '{7}'$$,
  $$owner = 3$$,
  $$pairs @> 'a1=>1'$$,
  $$pairs @> 'a1=>NULL'$$,
  $$pairs @> ''$$,
  $$pairs ? 'a1'$$,
  $$pairs ?| '{a1,a2}'$$,
  $$pairs ?& '{a1,a2}'$$
]) with ordinality c (condition, n) order by n;
select condition, tally('doc', condition) from unnest(array[
  $$title like '%c4c%'$$,
  $$title like 'Item c4%'$$,
  $$title like '% no5'$$,
  $$title like '%no5_'$$,
  $$title ilike 'ITEM C%NO1'$$,
  $$title like '%a%'$$,
  $$title like 'a\_b\%c'$$,
  $$title like ''$$,
  $$title ~ 'c4.*no1$'$$,
  $$title ~* 'NO59|c4cx?'$$,
  $$title ~ '(c4|ff)c'$$,
  $$title % 'item c4ca4 no1'$$,
  $$'no17' <% title$$,
  $$title %>> 'no17'$$
]) with ordinality c (condition, n) order by n;
select condition, tally('doc', condition) from unnest(array[
  $$span && '[100,110)'$$,
  $$span @> 200$$,
  $$span @> int4range(200, 203)$$,
  $$span @> 'empty'::int4range$$,
  $$span <@ int4range(100, 120)$$,
  $$span <@ 'empty'::int4range$$,
  $$span -|- int4range(100, 110)$$,
  $$span << int4range(10, 20)$$,
  $$span >> int4range(2980, 2985)$$,
  $$span &< int4range(10, 20)$$,
  $$span &> int4range(2980, 2985)$$,
  $$int4range(10, 20) >> span$$,
  $$span && int4multirange(int4range(5, 7), int4range(900, 903))$$,
  $$owner = 2 and span && '[100,200)'$$,
  $$spans @> 150.25$$,
  $$spans && numrange(150.6, 150.9)$$,
  $$spans <@ numrange(100, 210)$$,
  $$net << '10.0.5.0/24'$$,
  $$net <<= '10.0.5.0/24'$$,
  $$net >> '10.0.5.9'$$,
  $$net >>= '::1'$$,
  $$net && '10.0.8.0/22'$$
]) with ordinality c (condition, n) order by n;
select count(*), sum(a.id - b.id) from doc a join doc b on b.span && a.span and b.owner = a.owner where a.id % 100 = 0;
select count(*) from generate_series(1, 50) g join doc on doc.tags @> array[g, g + 1];
delete from doc where body @> '{"n": 7}';
update doc set body = '{"n": 7}', span = '[100,101)' where tags @> '{9,9}';
select tally('doc', $$body @> '{"n": 7}'$$), tally('doc', 'span @> 100');
-- Exclusion constraints.
create table booking (room int, during int4range, cancelled boolean default false, exclude using gist (room with =, during with &&) where (not cancelled));
insert into booking select g % 10, int4range(g / 10 * 2, g / 10 * 2 + 2) from generate_series(0, 2999) g;
insert into booking values (3, '[301,302)');
insert into booking values (3, '[301,302)', true), (10, '[301,302)', false), (null, '(,)', false), (3, 'empty', false), (3, 'empty', false), (3, '[600,)', false);
update booking set during = '[0,3)' where room = 1 and during = '[0,2)';
delete from booking where room = 3 and during @> 301;
insert into booking values (3, '[301,302)'), (4, '[301,302)') on conflict do nothing;
create table apart (during int4range, exclude using gist (during with -|-));
insert into apart select int4range(g * 3, g * 3 + 2) from generate_series(1, 100) g;
insert into apart values ('[302,305)');
create table subnet (net cidr, exclude using gist (net inet_ops with &&));
insert into subnet select set_masklen(inet '10.0.0.0' + g * 256, 24)::cidr from generate_series(1, 100) g;
insert into subnet values ('10.0.7.128/25');

-- psql-output.out is what `psql -X -f` prints for this script.
\set q 'select 1 as a, E''x\\ny\\tz'' as "two\nlines", null as n, 1.50 num, ''日本é'' as w union all select 22, ''q'', ''nn'', null, E''a\\nb,"'''
:q;
:q \gx
\pset border 0
:q;
\pset border 2
:q;
:q \gx
\pset linestyle unicode
:q;
select 1 a, 'long value here ok' b from generate_series(1,2) \gx
\pset linestyle ascii
\pset border 1
\t
:q;
:q \gx
\t
\a
:q;
:q \gx
:q \g (format=csv)
\a
\pset null '(null)'
\C 'Title'
:q;
\C
select 1 where false;
select 1 where false \gx
select;
select 1 a, 'long value here ok' b \gx
select 1 a \gx
select 5 as five, null as nn \gset p_
\echo :p_five :p_nn :'p_five' :"p_five" :{?p_five} 'a''b\tc' "x y"
select :p_five::text, ':p_five', $$:p_five$$, :'p_five' -- :p_five
;
select format('select %s', g) from generate_series(1,2) g \gexec
\if :{?nope}
select 1/0;
\elif true \\ select 'yes';
\else
select 'no';
\endif
select 1 \; select 2;
select
\if false
 1,
\else
 2,
\endif
3;
begin;
create table tt(a int primary key, b text not null default 'x' check (b <> ''));
\copy tt from stdin with (delimiter ',')
1,a
\.
\copy (select * from tt) to stdout csv header
insert into tt values (5) returning *;
\set ON_ERROR_ROLLBACK 1
select 1/0;
\echo :ERROR :SQLSTATE
select E'a\';', 1 as a$b$, 'x''y;' /* ; /* ; */ */;
\echo :ROW_COUNT \echo two
create function f() returns int begin atomic select case when true then 1 end; select 2; end;
select f() \g
\g
rollback


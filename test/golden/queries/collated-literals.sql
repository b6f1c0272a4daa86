create extension citext;
select 'a'::char(3) = 'a ' collate "C", 'a'::citext = 'A' collate "C", 1 + '2' collate "C";
select pg_typeof('a' collate "C"), collation for ('a' collate "C"), 'a' collate "unicode" < 'B';
select to_json('a' collate "C");
create table notes (body text, n int);
insert into notes values ('a' collate "C", '1' collate "C");
insert into notes (body) select 'b' collate "C";
select body, n, 'x' collate "C" as mark from notes order by body;

create type size as enum ('small', 'large');
alter type size add value 'medium' before 'large';
select enum_range(null::size), enum_range('medium'::size, null), enum_first(null::size), enum_last(null::size);
select min(s), max(s), array_agg(s order by s), bool_or(s > 'medium') from unnest('{large,small,medium}'::size[]) s;
select 'huge'::size;
create type nothing as enum ();
select enum_first(null::nothing);

begin;
alter type size add value 'huge';
select 'huge'::size;
rollback;

-- Statements that differ only in their literals come to share a plan. Each must still behave as if it had just been read.
create domain positive as int check (value > 0);
create type mood as enum ('low', 'high');
create table item (id int primary key, small smallint, code varchar(3), price numeric(4, 1), ratio real, span interval hour,
  day date, amount positive, feeling mood, note text, kind regtype);
insert into item (id) select generate_series(1, 9);

/* Runs a template with each value in turn, and gives what came of each. */
create function each_of(template text, variadic literals text[]) returns setof text language plpgsql as $$
declare
  literal text;
  result text;
  context text;
begin
  foreach literal in array literals loop
    begin
      execute format(template, literal) into result using 2;
      return next coalesce(result, 'nothing');
    exception when others then
      get stacked diagnostics context = pg_exception_context;
      return next sqlerrm || ' / ' || split_part(context, E'\n', 1);
    end;
  end loop;
end $$;

select each_of('select id from item where id = %s', '1', '2', '3', '4', '5', '006', '-7', '8.0', '8.5', '99999999999', '1e0', '9');
select each_of('select id from item where id = %L', '1', '2', '3', '4', '5', ' 6 ', 'x', '', '99999999999', '9');
select each_of('select id from item where id = $1 + %s', '1', '2', '3', '4', '5', '6', '7');
select each_of('select count(*) from item where id * %s > 8 and id < 100 / 20', '1', '2', '3', '4', '5', '999999999', '0');
select each_of('select id from item where false and id = 1 / %s', '1', '2', '3', '4', '5', '0');
select each_of('select id from item where id < 0 and id = 1 / %s', '1', '2', '3', '4', '5', '0');
select each_of('select id from item order by %s desc limit 1', '1', '01', '001', '0001', '00001', '2');

-- A literal that does not fit is an error even if no row is changed.
select each_of('update item set small = %s where id = 0 returning small', '1', '2', '3', '4', '5', '40000', '6');
select each_of('update item set code = %L where id = 0 returning code', 'a', 'b', 'c', 'd', 'e', 'long', 'f   ');
select each_of('update item set code = %L where id = 1 returning code', 'a', 'b', 'c', 'd', 'e', 'f   ', 'o''k', '--', 'é', 'a\b');
select each_of('update item set code = %L::varchar(2) where id = 1 returning code', 'a', 'b', 'c', 'd', 'e', 'long');
select each_of('update item set note = %s where id = 1 returning note', '1', '2', '3', '4', '5', '007', '1.50');
select each_of('update item set note = E''%s'' where id = 1 returning note', 'a', 'b', 'c', 'd', 'e', 'f');
select each_of(E'update item set note = %L\n''!'' where id = 1 returning note', 'a', 'b', 'c', 'd', 'e', 'f');
select each_of(E'update item set note = ''!''\n%L where id = 1 returning note', 'a', 'b', 'c', 'd', 'e', 'f');
select each_of('update item set price = %s where id = 1 returning price', '1.1', '2.2', '3.3', '4.4', '5.55', '999.96', '6.04');
select each_of('update item set ratio = %s where id = 1 returning ratio', '1.1', '2.2', '3.3', '4.4', '5.123456789', '0.1');
select each_of('update item set span = %L where id = 1 returning span', '1', '2', '3', '4', '5', '6', '90 minutes');
select each_of('update item set span = interval %L day where id = 1 returning span', '1', '2', '3', '4', '5', '6');
select each_of('update item set day = %L where id = 1 returning day', '2024-01-01', '2024-01-02', '2024-01-03', '2024-01-04', 'epoch', '2024-02-30');
select each_of('update item set amount = %s where id = 1 returning amount', '1', '2', '3', '4', '5', '0', '6');
select each_of('update item set feeling = %L where id = 1 returning feeling', 'low', 'high', 'low ', 'hig', 'LOW', 'hi', 'flat');
select each_of('update item set kind = %L where id = 1 returning kind', 'int', 'text', 'bool', 'date', 'mood', 'missing', 'uuid');
select each_of('insert into item (id, code) values (%s, ''x'') returning id', '11', '12', '13', '14', '15', '16', '15', '17');

-- The shared plan follows the catalog.
alter table item alter small type int;
select each_of('update item set small = %s where id = 0 returning small', '7', '50000');
alter table item drop small;
select each_of('update item set small = %s where id = 0 returning small', '8');

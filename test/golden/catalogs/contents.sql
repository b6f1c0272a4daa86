-- The rows of pg_catalog and information_schema.
create type mood as enum ('low', 'high');
create domain code as varchar(4) collate "C" not null default 'a' check (value <> '');
create type pair as (x numeric(4,1), y int[]);
create table owners (id int generated always as identity primary key, gone int, name code unique, born timestamp(2), rest interval day to hour, how mood[]);
alter table owners drop column gone;
create table pets (owner int references owners on delete cascade, age smallint check (age > 0), older int generated always as (age + 1));
create view named as select id, upper(name) as loud from owners with local check option;
create function aged(years int = 1, out total bigint) stable begin atomic select sum(age) + years from pets; end;
comment on table owners is 'People';
comment on column owners.name is 'Short';
select relname, relkind, relnatts, relchecks, relhasindex, relhastriggers, relreplident, reloptions, obj_description(oid, 'pg_class')
  from pg_class where relnamespace = 'public'::regnamespace order by 1;
select attname, atttypid::regtype, attnum, attlen, atttypmod, attnotnull, attidentity, attisdropped, attstorage, col_description(attrelid, attnum)
  from pg_attribute where attrelid = 'owners'::regclass order by attnum;
select typname, typtype, typcategory, typlen, typalign, typelem::regtype, typbasetype::regtype, typnotnull, typdefault, typinput
  from pg_type where typname in ('mood', '_mood', 'code', 'pair', 'int8') order by 1;
select conname, contype, conkey, confkey, confdeltype, conindid::regclass from pg_constraint where connamespace = 'public'::regnamespace order by 1;
select prokind, provolatile, pronargs, pronargdefaults, proargtypes, proallargtypes, proargmodes, proargnames, procost from pg_proc where proname = 'aged';
select pg_describe_object(classid, objid, objsubid), pg_describe_object(refclassid, refobjid, refobjsubid), deptype
  from pg_depend where refobjid = 'owners'::regclass and classid <> 'pg_trigger'::regclass and pg_describe_object(classid, objid, objsubid) !~ 'toast' order by 1, 2;
select * from pg_identify_object('pg_class'::regclass, 'owners'::regclass, 3);
select table_name, table_type, is_insertable_into from information_schema.tables where table_schema = 'public' order by 1;
select * from information_schema.columns where table_schema = 'public' order by table_name, ordinal_position;
select * from information_schema.table_constraints where table_schema = 'public' order by constraint_name;
select * from information_schema.key_column_usage where table_schema = 'public' order by constraint_name;
select * from information_schema.referential_constraints;
select constraint_name, check_clause from information_schema.check_constraints where constraint_schema = 'public' order by 1;
select * from information_schema.views where table_schema = 'public';
select * from information_schema.domains where domain_schema = 'public';
select * from information_schema.attributes order by ordinal_position;
select object_name, data_type, udt_name from information_schema.element_types where object_schema = 'public' order by 1;
select ordinal_position, parameter_mode, parameter_name, data_type, parameter_default from information_schema.parameters where specific_schema = 'public' order by 1;
select routine_name, table_name, column_name from information_schema.routine_column_usage where routine_schema = 'public';
select (information_schema._pg_expandarray(indkey)).* from pg_index where indexrelid = 'owners_name_key'::regclass;
begin;
alter table pets rename to animals;
select tablename from pg_tables where schemaname = 'public' order by 1;
declare reading cursor with hold for select 1;
select name, statement, is_holdable from pg_cursors;
rollback;
select tablename from pg_tables where schemaname = 'public' order by 1;
prepare adding(int) as select $1 + 1.0;
select name, parameter_types, result_types, from_sql from pg_prepared_statements;
set work_mem = '8MB';
select setting, unit, vartype, source from pg_settings where name = 'work_mem';
select pg_encoding_to_char(encoding), pg_get_userbyid(datdba), pg_char_to_encoding('latin1') from pg_database where datname = current_database();
select count(*) from pg_get_keywords();
select count(*) from pg_publication;

-- Every setting has PostgreSQL's type, unit and limits.
select name, setting, unit, vartype, context, min_val, max_val from pg_settings
where name in ('work_mem', 'temp_buffers', 'vacuum_cost_delay', 'random_page_cost', 'wal_level', 'log_statement') order by name;
set vacuum_cost_delay = '250us';
show vacuum_cost_delay;
set vacuum_cost_delay = 101;
set temp_buffers = 1000;
show temp_buffers;
set temp_buffers = '8kB';
set work_mem = '1.5MB';
show work_mem;
set work_mem = '0x100';
show work_mem;
set work_mem = '3TB';
set work_mem = '5 bytes';
set geqo_threshold = '010';
show geqo_threshold;
set geqo_threshold = 2.5;
show geqo_threshold;
set jit_above_cost = 12345678;
show jit_above_cost;
set random_page_cost = -2;
set client_connection_check_interval = '120s';
show client_connection_check_interval;
show wal_level;
show shared_buffers;
show shared_preload_libraries;
set shared_buffers = 100;
set autovacuum = off;
set post_auth_delay = 1;
set block_size = 1;
set default_with_oids = on;
set default_tablespace = nowhere;
set temp_tablespaces = nowhere;
set default_table_access_method = nothing;
set default_table_access_method = gin;
set createrole_self_grant = 'admin';

-- Some take a superuser, or a grant.
create role tuner;
set role tuner;
set log_statement = 'ddl';
show shared_preload_libraries;
reset role;
grant set on parameter log_statement, Session_Replication_Role to tuner;
grant alter system on parameter app.mode to tuner with grant option;
grant set on parameter no_such_thing to tuner;
grant select on parameter work_mem to tuner;
select parname, paracl from pg_parameter_acl order by 1;
select has_parameter_privilege('tuner', 'log_statement', 'set'), has_parameter_privilege('tuner', 'log_duration', 'set'),
  has_parameter_privilege('tuner', 'app.mode', 'alter system with grant option');
set role tuner;
set session_replication_role = replica;
set log_duration = on;
reset role;
drop role tuner;
revoke all on parameter log_statement, session_replication_role, app.mode, work_mem from tuner;
select count(*) from pg_parameter_acl;

-- Passwords are kept hashed.
alter role tuner password 'open sesame';
select rolpassword like 'SCRAM-SHA-256$4096:%', length(rolpassword) from pg_authid where rolname = 'tuner';
set password_encryption = md5;
alter role tuner login password 'open sesame';
select passwd from pg_shadow where usename = 'tuner';
alter role tuner rename to fiddler;
select rolpassword from pg_authid where rolname = 'fiddler';
alter role fiddler password '';
drop role fiddler;

-- Prepared transactions are disabled.
prepare transaction 'later';
begin;
create table never_made ();
prepare transaction 'later';
select to_regclass('never_made');
commit prepared 'later';
begin;
rollback prepared 'later';
prepare transaction 'later';

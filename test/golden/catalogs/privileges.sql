-- Asking who may do what.
create role keeper;
create role reader;
create role outsider noinherit;
grant reader to outsider with admin option;
create table notes (id int, body text);
create sequence tickets;
alter table notes owner to keeper;
grant select on notes to reader with grant option;
grant update (body) on notes to outsider;
select relacl, (select array_agg(attacl::text) from pg_attribute where attrelid = c.oid and attacl is not null) from pg_class c where relname = 'notes';
select name, has_table_privilege(name, 'notes', 'select'), has_table_privilege(name, 'notes', 'insert, SELECT with grant option'),
  has_column_privilege(name, 'notes', 'body', 'update'), has_any_column_privilege(name, 'notes', 'update'), has_sequence_privilege(name, 'tickets', 'usage'),
  has_schema_privilege(name, 'public', 'create'), has_database_privilege(name, current_database(), 'temp'), has_table_privilege(name, 'pg_authid', 'select')
  from unnest('{postgres,keeper,reader,outsider,public}'::name[]) name;
select pg_has_role('outsider', 'reader', 'usage'), pg_has_role('outsider', 'reader', 'member'), pg_has_role('outsider', 'reader', 'set with admin option');
select has_table_privilege(1, 'select'), has_column_privilege('notes', 9::int2, 'select');
select has_table_privilege('notes', 'usage');
select has_table_privilege('nobody', 'notes', 'select');
select has_sequence_privilege('notes', 'select');
select has_column_privilege('notes', 'missing', 'select');
select 'group reader=r*w/keeper'::aclitem, makeaclitem(0, 'keeper'::regrole, 'select, insert', false), acldefault('f', 'keeper'::regrole);
select grantee::regrole, privilege_type, is_grantable from aclexplode(acldefault('d', 10));
select 'reader=z/keeper'::aclitem;
select 'reader=r/'::aclitem;
alter table notes enable row level security;
create policy own on notes for update to reader, outsider using (body = current_user);
select * from pg_policies;
set role outsider;
select row_security_active('notes');
select table_name, column_name from information_schema.columns where table_schema = 'public';
select grantor, grantee, column_name, privilege_type from information_schema.column_privileges where table_schema = 'public';
select * from information_schema.applicable_roles;
select count(*) from pg_authid;
reset role;
alter role keeper createrole;
set role keeper;
set createrole_self_grant = 'set';
create role apprentice;
select grantor::regrole, admin_option, inherit_option, set_option from pg_auth_members where member = 'keeper'::regrole order by 1;
drop role apprentice;
reset role;
revoke reader from outsider;

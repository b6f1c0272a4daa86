-- Small type modifiers, and missing schemas in names that are given as text.
select format_type('varchar'::regtype, 0), format_type('numeric'::regtype, 0);
select pg_get_serial_sequence('nowhere.orders', 'id');
select t, m, format_type(t, m) from unnest('{varchar,bpchar,numeric,bit,varbit,time,timetz,timestamp,timestamptz,int4,text,_varchar,date,bool,json,float8}'::regtype[]) t, unnest('{-2,0,4,5}'::int[]) m order by t::text, m;
select format_type('interval'::regtype, -5);
select 'nowhere.t'::regclass;
select nextval('nowhere.t');
select nextval('nowhere.t'::text);
select 'nowhere.t'::text::regclass;
select has_table_privilege('nowhere.t', 'select');
select has_column_privilege('nowhere.t', 'a', 'select');
select has_sequence_privilege('nowhere.t', 'select');
select pg_get_viewdef('nowhere.t');
select row_security_active('nowhere.t');
select to_regclass('nowhere.t');
select 'nowhere.f'::regproc;
select 'nowhere.f()'::regprocedure;
select 'nowhere.f'::regcollation;
select has_function_privilege('nowhere.f()', 'execute');

select s::pg_snapshot, pg_snapshot_xmin(s::pg_snapshot), array(select txid_snapshot_xip(s::txid_snapshot)), pg_visible_in_snapshot('14', s::pg_snapshot), txid_visible_in_snapshot(13, s::txid_snapshot)
from (values ('12:20:14,14,16')) v (s);
select '20:12:'::pg_snapshot;
select pg_snapshot_xmin(pg_current_snapshot()) <= pg_current_xact_id(), pg_visible_in_snapshot(pg_current_xact_id(), pg_current_snapshot());
select n, hash_numeric(n), hash_numeric_extended(n, 7) from unnest('{0,1.50,-1.5,0.00012,1230000,NaN}'::numeric[]) n;

create aggregate gather(anynonarray) (sfunc = array_agg_transfn, stype = internal, finalfunc = array_agg_finalfn, finalfunc_extra);
create aggregate place(variadic "any" order by variadic "any") (sfunc = ordered_set_transition_multi, stype = internal, finalfunc = rank_final, finalfunc_extra, hypothetical);
select gather(n order by n desc), place(3) within group (order by n desc) from generate_series(1, 4) n;

create table setting (name text, value numeric);
create trigger skip before update on setting for each row execute function suppress_redundant_updates_trigger();
insert into setting values ('a', 1.0), ('b', 1.00);
update setting set value = 1.0;
select pg_input_is_valid('12x', 'int'), (pg_input_error_info('abcd', 'varchar(3)')).message;

a: select pg_advisory_lock(1), pg_advisory_lock(1);
b: select pg_try_advisory_lock(1), pg_try_advisory_lock(0, 1);
b: select pg_advisory_lock(2), pg_advisory_lock(1);
c: select pg_try_advisory_lock(2);
c: select classid, objid, objsubid, mode, granted from pg_locks where locktype = 'advisory' order by 1, 2, 3, 5;
c: select state, wait_event_type, wait_event, query from pg_stat_activity where wait_event_type = 'Lock';
a: select pg_advisory_unlock(1);
a: select pg_advisory_unlock(1);

-- The statement that waited took each of its locks once.
b: select pg_advisory_unlock(2), pg_advisory_unlock(2);
b: select pg_advisory_unlock_all();

a: begin;
a: select pg_advisory_xact_lock_shared(-5);
b: select pg_try_advisory_xact_lock_shared(-5), pg_try_advisory_xact_lock(-5);
b: select pg_advisory_xact_lock(-5);
c: select classid, objid, mode, granted from pg_locks where locktype = 'advisory' order by granted;
a: rollback;

-- A session's lock outlasts a rollback.
a: begin;
a: select pg_advisory_lock(7);
a: rollback;
b: select pg_advisory_lock(7);
c: select pg_cancel_backend(pid) from pg_stat_activity where wait_event = 'advisory';

-- A statement that sleeps starts again afterwards, which must not show.
create sequence ticket cache 2;
select nextval('ticket');
select currval('ticket'), nextval('ticket'), nextval('ticket'), pg_sleep(0.05);
select setseed(0.5);
select random(), pg_sleep(0.05);
do $$ declare began timestamptz := clock_timestamp(); begin
  raise notice 'once';
  perform pg_sleep(0.05);
  raise notice '%', clock_timestamp() - began >= '49 ms';
end $$;
do $$ begin execute 'prepare one as select 1'; perform pg_sleep(0.05); end $$;

set statement_timeout = 300;
do $$ begin perform pg_sleep(60); exception when query_canceled then raise notice '%', sqlerrm; end $$;
reset statement_timeout;

begin;
select txid_status(txid_current());
select set_config('test.xid', txid_current()::text, false) is null;
commit;
select txid_status(current_setting('test.xid')::bigint);
do $$ declare xid xid8 := pg_current_xact_id(); begin rollback; raise notice '%', pg_xact_status(xid); end $$;

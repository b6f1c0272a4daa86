-- What depends on parameters or settings alone is computed before any row is read.
create table attrs(kind text, val text);
insert into attrs values ('word', 'x');
create function matches(p text) returns bigint language plpgsql as $$
begin return (select count(*) from attrs where case when kind = 'num' then val::int = p::int else val = p end); end $$;
select matches('x');
create table tokens(id uuid);
create function revoke_token(p text) returns text language plpgsql as $$
begin delete from tokens where id = p::uuid; return 'done';
exception when invalid_text_representation then return 'bad token'; end $$;
select revoke_token('nonsense');
create function share(n int) returns int language plpgsql as $$
declare r int; begin select coalesce(length(val), 10 / n) into r from attrs; return r; end $$;
select share(0);
prepare by_length(text) as select count(*) from attrs where kind = 'num' and length(val) = $1::int;
execute by_length('x');
select * from tokens where id = current_setting('app.user_id')::uuid;
prepare ratio(int) as select count(*) from attrs where $1 = 0 or length(val) > 10 / $1;
execute ratio(0);
prepare late_guard(int) as select count(*) from tokens where length(id::text) > 10 / $1 or $1 = 0;
execute late_guard(0);
prepare chosen(int, text) as select case $1 when 1 then $2::int when 2 then length(val) else 0 end from attrs;
execute chosen(2, 'x');
execute chosen(1, 'x');
prepare fallback(int, int) as select coalesce($1, length(val), 10 / $2) from attrs;
execute fallback(1, 0);
execute fallback(null, 0);
prepare partly(int) as select case when $1 <> 0 and kind = 'num' then 10 / $1 end from attrs;
execute partly(0);
select * from tokens where id::text = current_setting('app.user_id', true);
select current_setting('app.user_id') from tokens;
do $$ declare p text := 'x'; c refcursor; begin
  open c for select * from tokens where id = p::uuid;
exception when invalid_text_representation then raise notice 'fails when opened'; end $$;

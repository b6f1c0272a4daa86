-- A handler around each write; one write in four fails.
create table signup (email text primary key, attempts int not null default 1);
create function register(address text) returns boolean language plpgsql as $$
begin
  insert into signup (email) values (address);
  return true;
exception when unique_violation then
  update signup set attempts = attempts + 1 where email = address;
  return false;
end $$;
-- timed
select count(*) filter (where register('user' || g % 30000 || '@example.com')) from generate_series(1, 40000) g;

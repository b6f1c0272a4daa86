-- Products beyond 2^53, which a JavaScript number cannot hold.
create function scramble(rounds int) returns bigint language plpgsql as $$
declare
  state bigint := 1;
  mixed bigint := 0;
begin
  for i in 1..rounds loop
    state := (state * 1103515245 + 12345) % 2147483648;
    mixed := (mixed # (state >> 3)) & 1048575;
  end loop;
  return mixed;
end $$;
-- timed
select scramble(1500000);

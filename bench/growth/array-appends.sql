create function upto(n int) returns int[] language plpgsql as $$
declare
  list int[];
begin
  for i in 1..n loop list := list || i; end loop;
  return list;
end $$;
-- timed
create table result as select upto(:rows);

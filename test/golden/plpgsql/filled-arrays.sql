-- A variable may update the result of array_fill in place, but never a constant or what another variable holds.
create function fill_and_set(n int) returns text language plpgsql as $$
declare
  fixed int[] := array_fill(0, array[3]);
  folded int[] := array_fill(0, array[coalesce(2, n)]);
  sized int[] := array_fill(0, array[n]);
  copy int[] := sized;
  late int[];
begin
  fixed[n] := n;
  folded[n] := n;
  sized[1] := 7;
  late := array_fill(n, array[n]);
  copy := copy || late;
  late[n + 1] := 9;
  return concat_ws(' ', fixed, folded, sized, copy, late);
end $$;
select fill_and_set(n) from generate_series(0, 2) n;

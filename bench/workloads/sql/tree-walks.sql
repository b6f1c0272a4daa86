-- Walking a tree, by a routine that recurses and by a recursive query.
create table node (id int primary key, parent int, weight int not null);
create index on node (parent);
insert into node select g, nullif(g / 3, 0), g % 11 from generate_series(1, 40000) g;
analyze;
create function subtree_weight(root int) returns bigint language plpgsql stable as $$
declare
  total bigint := (select weight from node where id = root);
  child int;
begin
  for child in select id from node where parent = root loop
    total := total + subtree_weight(child);
  end loop;
  return total;
end $$;
create function depth(leaf int) returns bigint language sql stable as $$
  with recursive up as (select id, parent from node where id = leaf union all select n.id, n.parent from node n join up on n.id = up.parent)
  select count(*) from up
$$;
-- timed
select subtree_weight(1) + subtree_weight(2);
-- timed
select sum(depth(g)) from generate_series(1, 40000, 4) g;

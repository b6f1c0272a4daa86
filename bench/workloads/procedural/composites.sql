-- Composite values passed, returned and changed field by field.
create type body as (x float8, y float8, dx float8, dy float8, bounces int);
create function step(b body) returns body language plpgsql as $$
begin
  b.x := b.x + b.dx;
  b.y := b.y + b.dy;
  if b.x < 0 or b.x > 100 then b.dx := -b.dx; b.bounces := b.bounces + 1; end if;
  if b.y < 0 or b.y > 60 then b.dy := -b.dy; b.bounces := b.bounces + 1; end if;
  return b;
end $$;
create function bounces(steps int) returns int language plpgsql as $$
declare
  b body := (1, 1, 0.75, 1.25, 0);
begin
  for i in 1..steps loop b := step(b); end loop;
  return b.bounces;
end $$;
-- timed
select bounces(400000);

-- Calendar arithmetic: stepping over weekends, month ends and formatted dates.
create function add_working_days(start date, days int) returns date language plpgsql as $$
declare
  day date := start;
begin
  while days > 0 loop
    day := day + 1;
    if extract(isodow from day) < 6 and day <> (date_trunc('month', day::timestamp) + interval '1 month - 1 day')::date then
      days := days - 1;
    end if;
  end loop;
  return day;
end $$;
-- timed
select count(distinct to_char(add_working_days(date '2020-01-01' + g, 60), 'YYYY-MM')) from generate_series(1, 5000) g;

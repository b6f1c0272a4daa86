-- A skipper sees what is their own, and a clerk what belongs to their marina. The request says who is asking.
create role skipper;
create role clerk;
create function app.claim(name text) returns int language sql stable
  return (nullif(current_setting('request.claims', true), '')::jsonb ->> name)::int;
create function app.owns(boat int) returns boolean language sql stable security definer set search_path = public as $$
  select exists (select from vessel where id = boat and customer_id = app.claim('customer')) $$;

grant usage on schema app to skipper, clerk;
grant usage on all sequences in schema public to skipper, clerk;
grant select, insert, update, delete on all tables in schema public to clerk;
grant select, insert, update on app.counter to clerk;
revoke update, delete on payment, tariff from clerk;
grant select on marina, pontoon, berth, berth_directory, tariff, customer, address, vessel, insurance, stay, job, invoice,
  invoice_line, balance to skipper;
grant insert on stay, vessel to skipper;
grant update (phone, preferences) on customer to skipper;
grant update (state, crew, remarks) on stay to skipper;

do $$
declare relation text;
begin
  foreach relation in array '{staff,waiting,incident,stock,job,invoice}'::text[] loop
    execute format('alter table %I enable row level security', relation);
    execute format($p$ create policy at_marina on %I to clerk using (marina_id = app.claim('marina')) $p$, relation);
  end loop;
  foreach relation in array '{customer,address,vessel,insurance,stay}'::text[] loop
    execute format('alter table %I enable row level security', relation);
    execute format('create policy any_marina on %I to clerk using (true)', relation);
  end loop;
end $$;
alter table invoice_line enable row level security;
create policy with_invoice on invoice_line using (invoice_id in (select id from invoice));
create policy own on customer to skipper using (id = app.claim('customer'));
create policy own on address to skipper using (customer_id = (select app.claim('customer')));
create policy own on vessel to skipper using (customer_id = app.claim('customer'));
create policy own on insurance to skipper using (app.owns(vessel_id));
create policy own on stay to skipper using (app.owns(vessel_id));
create policy own on job for select to skipper using (app.owns(vessel_id));
create policy own on invoice for select to skipper using (customer_id = app.claim('customer') and issued is not null);

create function app.emit(topic text, payload jsonb) returns void language sql security definer set search_path = '' as $$
  insert into app.outbox (topic, payload) values (topic, payload) $$;

create function app.record_change() returns trigger language plpgsql security definer set search_path = '' as $$
begin
  insert into app.change (relation, action, difference, actor)
  select tg_table_name, lower(tg_op), jsonb_object_agg(key, value), current_setting('role')
  from jsonb_each(to_jsonb(new)) where value is distinct from to_jsonb(old) -> key;
  return null;
end $$;
do $$
declare relation text;
begin
  foreach relation in array '{customer,vessel,tariff,stay,job,part,payment,staff}'::text[] loop
    execute format('create trigger record_change after insert or update or delete on %I
      for each row execute function app.record_change()', relation);
  end loop;
end $$;

create function price_stay(marina int, length numeric, arrives date, departs date) returns numeric
language plpgsql stable strict as $$
declare
  night date := arrives;
  rate tariff;
  total numeric := 0;
begin
  while night < departs loop
    select * into rate from tariff t where t.marina_id = marina and t.season @> night order by per_metre desc limit 1;
    if not found then raise 'no tariff covers %', night using errcode = 'MA001'; end if;
    total := total + greatest(rate.minimum, ceil(length) * rate.per_metre)
      * case when extract(isodow from night) in (5, 6) then rate.weekend_factor else 1 end;
    night := night + 1;
  end loop;
  return round(total * case when departs - arrives >= 7 then 0.9 else 1 end, 2);
end $$;

create function free_berths(marina int, boat int, during daterange) returns setof berth_directory
language sql stable security definer set search_path = public as $$
  select d.* from berth_directory d join vessel v on v.length <= d.max_length and v.draught + 0.3 <= d.depth
  where d.marina_id = marina and v.id = boat and not exists (
    select from stay s where s.berth_id = d.id and s.state <> 'cancelled' and daterange(s.arrives, s.departs) && during)
  order by d.max_length, d.label $$;

create function book(marina int, boat int, arrives date, nights int default 1) returns stay language plpgsql as $$
declare
  during constant daterange := daterange(arrives, arrives + nights);
  details record;
  booked stay;
begin
  select v.name, v.length, c.discount into strict details from vessel v join customer c on c.id = v.customer_id where v.id = boat;
  if not exists (select from insurance where vessel_id = boat and valid @> during) then
    raise '% is not insured for %', details.name, during using errcode = 'MA002';
  end if;
  insert into stay (berth_id, vessel_id, arrives, departs, price)
  select f.id, boat, arrives, upper(during), price_stay(marina, details.length, arrives, upper(during)) * (100 - details.discount) / 100
  from free_berths(marina, boat, during) f limit 1 returning * into booked;
  if not found then raise 'no berth fits %', details.name using errcode = 'MA003', hint = 'Join the waiting list.'; end if;
  perform app.emit('stay.held', jsonb_build_object('vessel', details.name, 'nights', nights));
  return booked;
exception when no_data_found then
  raise 'vessel % is unknown', boat using errcode = 'MA004';
end $$;

create function app.advance_stay() returns trigger language plpgsql as $$
begin
  if new.state < old.state or (new.state = 'cancelled' and old.state in ('arrived', 'departed')) then
    raise 'a stay cannot go from % to %', old.state, new.state using errcode = 'MA005';
  end if;
  new.revision := new.revision + 1;
  return new;
end $$;
create trigger advance before update on stay for each row execute function app.advance_stay();

create function app.offer_berth() returns trigger language plpgsql security definer set search_path = public as $$
begin
  update waiting set offered_id = new.berth_id where id = (
    select w.id from waiting w join vessel v on v.id = w.vessel_id join berth_directory d on d.marina_id = w.marina_id
    where d.id = new.berth_id and v.length <= d.max_length and w.offered_id is null order by priority desc, since limit 1);
  if found then perform app.emit('berth.offered', jsonb_build_object('berth', new.berth_id)); end if;
  return null;
end $$;
create trigger offer after update of state on stay for each row
  when (new.state = 'cancelled' and old.state <> 'cancelled') execute function app.offer_berth();

create function app.check_reading() returns trigger language plpgsql as $$
begin
  if new.units < (select max(units) from reading where meter_id = new.meter_id and taken < new.taken) then
    raise 'meter % ran backwards', new.meter_id using errcode = 'MA006';
  end if;
  return new;
end $$;
create trigger check_reading before insert or update on reading for each row execute function app.check_reading();

create function open_gate(pontoon int, code text, at timestamp) returns boolean language plpgsql as $$
begin
  update gate_pass set uses = uses + 1 where pontoon_id = pontoon and code_hash = md5(code) and expires > at;
  return found or not (select gated from pontoon p where p.id = open_gate.pontoon);
end $$;

create function app.take_stock() returns trigger language plpgsql as $$
begin
  update stock s set on_hand = on_hand - new.quantity from job j
  where j.id = new.job_id and s.marina_id = j.marina_id and s.part_id = new.part_id;
  new.unit_price := coalesce(new.unit_price, (select cost * (1 + markup) from part where id = new.part_id));
  return new;
exception when check_violation then
  raise 'too few of part % are in stock', new.part_id using errcode = 'MA007';
end $$;
create trigger take_stock before insert on job_part for each row execute function app.take_stock();

create procedure reorder(marina int, today date) language sql as $$
  insert into purchase (stock_id, quantity, ordered, expected)
  select s.id, 3 * s.reorder_at - s.on_hand, today, today + u.lead_time
  from stock s join part p on p.id = s.part_id join supplier u on u.id = p.supplier_id
  where s.marina_id = marina and s.on_hand <= s.reorder_at
    and s.id not in (select stock_id from purchase where received is null) $$;

create function kit_cost(kit int) returns numeric language sql stable as $$
  with recursive piece as (select id, cost from part where id = kit
    union select p.id, p.cost from part p join piece on p.kit_id = piece.id)
  select sum(cost) from piece $$;

create function job_cost(job int, out parts numeric, out work numeric) language sql stable as $$
  select (select coalesce(sum(quantity * unit_price), 0) from job_part where job_id = job),
    (select round(coalesce(sum(extract(epoch from spent) / 3600 * hourly_rate), 0), 2)
     from labour l join staff s on s.id = l.staff_id where job_id = job) $$;

create function app.total_invoices() returns trigger language plpgsql as $$
begin
  update invoice i set (net, tax) = (
    select coalesce(sum(amount), 0), coalesce(sum(amount), 0) * (select vat from marina where id = i.marina_id)
    from invoice_line where invoice_id = i.id)
  where id in (select invoice_id from touched);
  return null;
end $$;
create trigger total_added after insert on invoice_line referencing new table as touched execute function app.total_invoices();
create trigger total_changed after update on invoice_line referencing new table as touched execute function app.total_invoices();
create trigger total_removed after delete on invoice_line referencing old table as touched execute function app.total_invoices();

create function bill(marina int, payer int, today date) returns text language plpgsql as $$
declare
  draft int;
  finished record;
  serial_number int;
  label text;
begin
  insert into invoice (marina_id, customer_id) values (marina, payer) returning id into draft;
  insert into invoice_line (invoice_id, stay_id, description, amount)
  select draft, s.id, format('%s at %s, %s', v.name, d.label, to_char(s.arrives, 'DD Mon')), s.price
  from stay s join vessel v on v.id = s.vessel_id join berth_directory d on d.id = s.berth_id
  where v.customer_id = payer and d.marina_id = marina and s.state = 'departed'
    and not exists (select from invoice_line l where l.stay_id = s.id);
  for finished in
    select j.id, j.title, least(c.parts + c.work, j.quote * 1.1) as amount
    from job j join vessel v on v.id = j.vessel_id, job_cost(j.id) c
    where v.customer_id = payer and j.marina_id = marina and j.state = 'done'
  loop
    continue when exists (select from invoice_line where job_id = finished.id);
    insert into invoice_line (invoice_id, job_id, description, amount) values (draft, finished.id, finished.title, finished.amount);
  end loop;
  delete from invoice where id = draft and net = 0;
  if found then return null; end if;
  insert into app.counter as c values (marina, extract(year from today), 1)
  on conflict (marina_id, year) do update set last = c.last + 1 returning last into serial_number;
  update invoice i set number = concat_ws('/', m.code, to_char(today, 'YY'), to_char(serial_number, 'FM0000')), issued = today,
    due = today + coalesce((m.settings ->> 'terms')::int, 30)
  from marina m where m.id = i.marina_id and i.id = draft returning number into label;
  return label;
end $$;

create function app.apply_payment() returns trigger language plpgsql as $$
declare owed numeric;
begin
  update invoice set paid = paid + new.amount where id = new.invoice_id returning net + tax - paid into owed;
  case
    when owed < 0 then raise 'overpaid by %', -owed using errcode = 'MA008';
    when owed = 0 then perform app.emit('invoice.settled', jsonb_build_object('by', new.method));
    else null;
  end case;
  return null;
end $$;
create trigger apply after insert on payment for each row execute function app.apply_payment();

create function search(relation regclass, words text) returns table (id int, name text) language plpgsql stable as $$
begin
  return query execute format('select id, name::text from %s where name ilike all ($1) order by 2, 1', relation)
    using array(select '%' || word || '%' from regexp_split_to_table(trim(words), '\s+') word);
end $$;

create procedure forget(who int, today date) language plpgsql as $$
begin
  if (select owed from balance where customer_id = who) > 0 then raise 'the account is not settled' using errcode = 'MA009'; end if;
  delete from address where customer_id = who;
  delete from gate_pass where customer_id = who;
  update customer set name = 'Former customer', email = 'gone@example.org', phone = null, preferences = default, closed_on = today
  where id = who;
end $$;

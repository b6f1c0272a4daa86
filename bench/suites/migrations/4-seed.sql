-- What every test starts from.
insert into marina (code, name, vat, radio_channel, settings, opened) values
  ('SAL', 'Saltings Quay', 0.2, 80, '{"terms": 14}', '1987-04-01'), ('HER', 'Heron Creek', 0.2, 37, '{"fuel": true}', '2004-06-12'),
  ('NOR', 'Noorderhaven', 0.21, null, '{}', null);
insert into staff (marina_id, manager_id, name, email, skills, hourly_rate)
  select 1 + (n - 1) % 3, case when n > 3 then n - 3 end, name, lower(name) || '@example.org',
    ('{rigging,engines,paint,crane}'::text[])[1 + n % 3 : 2 + n % 3], 30 + 2 * n
  from unnest('{Ada,Bram,Cleo,Dev,Edda,Finn,Gus,Hana,Ivo}'::text[]) with ordinality as t (name, n);
insert into shift (staff_id, day, starts, on_call)
  select 1 + n % 9, date '2030-06-01' + n / 4, time '06:00' + n % 3 * interval '4 hours', n % 5 = 0 from generate_series(0, 35) n;
insert into customer (name, email, phone, country, discount, preferences, token)
  select given || ' ' || family, lower(given || '.' || family) || '@example.org', '0163296' || 1000 + i * 10 + j,
    ('{GB,NL,FR}'::text[])[j], 5 * (i - 1), jsonb_build_object('news', i > j), md5(given || family)::uuid
  from unnest('{Jo,Kit,Lars,Mina}'::text[]) with ordinality as g (given, i),
    unnest('{Marsh,Visser,Roux}'::text[]) with ordinality as f (family, j) order by i, j;
insert into address (customer_id, purpose, street, town, postcode)
  select n, case n % 3 when 0 then 'billing' else 'home' end, n || ' Rope Walk', ('{Maldon,Hoorn,Brest}'::text[])[1 + n % 3], 'CM' || n
  from generate_series(1, 12) n;
insert into vessel (customer_id, name, hull, length, beam, draught, built, call_sign)
  select 1 + (n - 1) % 12, name, (enum_range(null::hull))[1 + n % 4], 6 + n * 0.7, 2 + n * 0.2, 0.8 + n * 0.1, 1975 + 3 * n, 'M' || 100 + n
  from unnest('{Avocet,Brent,Curlew,Dunlin,Eider,Fulmar,Gannet,Heron,Ibis,Jaeger,Knot,Little Auk,Merlin,Noddy,Osprey,Little Tern}'::text[])
    with ordinality as t (name, n);
insert into insurance (vessel_id, insurer, reference, cover, valid)
  select n, ('{Anchor Mutual,Fairway}'::text[])[1 + n % 2], 'P-' || n, 500000 * n, daterange(date '2030-01-01' + n, '2031-06-01')
  from generate_series(1, 15) n;
insert into pontoon (marina_id, letter, depth, gated, inspected)
  select 1 + n / 2, chr(65 + n % 2), 2 + n % 2, n <> 3, date '2029-10-01' + 9 * n from generate_series(0, 5) n;
insert into berth (pontoon_id, number, max_length, amps, features)
  select 1 + n / 5, 1 + n % 5, 8 + n % 10, 16 * (1 + n % 2), ('{water,finger,ladder}'::text[])[: n % 4] from generate_series(0, 29) n;
insert into tariff (marina_id, name, season, per_metre, weekend_factor, minimum)
  select m, name, season::daterange, rate + m / 10.0, factor, 20 from generate_series(1, 3) m,
    (values ('all year', '[2030-01-01,2031-01-01)', 2, 1), ('summer', '[2030-06-01,2030-09-01)', 3, 1.25)) t (name, season, rate, factor)
  order by m, name;
insert into stay (berth_id, vessel_id, arrives, departs, state, price, crew, remarks)
  select 1 + n * 7 % 30, 1 + n % 15, date '2030-05-01' + 2 * n, date '2030-05-02' + 2 * n + n % 4,
    (enum_range(null::stay_state))[4 - n / 10], 40 + 3 * n, 1 + n % 5, case when n % 3 = 0 then 'late arrival' end
  from generate_series(0, 39) n;
insert into waiting (marina_id, vessel_id, since, priority) select 1 + n % 3, n, date '2029-01-01' + 20 * n, n % 2 from generate_series(1, 8) n;
insert into meter (berth_id, utility, serial_number, unit_price, firmware)
  select 2 * n, ('{power,water}'::text[])[1 + n % 2], 'SN' || 7000 + n, 0.25 + n / 100.0, jsonb_build_object('version', n % 3)
  from generate_series(1, 10) n;
insert into reading (meter_id, taken, units, estimated)
  select 1 + n % 10, timestamptz '2030-05-01 06:00+00' + n / 10 * interval '1 week', n * n / 8.0, n % 7 = 0 from generate_series(0, 59) n;
insert into gate_pass (customer_id, pontoon_id, code_hash, expires, last_reader)
  select n, 1 + n % 6, md5('code' || n), timestamp '2030-06-01 12:00' + n * interval '1 day', ('192.0.2.' || n)::inet from generate_series(1, 8) n;
insert into incident (marina_id, reporter_id, vessel_id, happened, severity, summary, wind_knots, details)
  select 1 + (n - 1) % 3, n, nullif(n, 2), timestamptz '2030-03-01 22:30+00' + n * interval '9 days', 1 + n % 5,
    ('{Line parted,Fuel spill,Hard landing}'::text[])[1 + n % 3], 4.5 * n, jsonb_build_object('injury', n = 4, 'photos', n % 3)
  from generate_series(1, 7) n;

insert into supplier (name, email, lead_time, rating) values
  ('Tar and Twine', 'sales@example.org', '3 days', 4.5), ('Diesel Direct', null, '10 days', 3.25), ('Zinc Works', 'zinc@example.org', '1 day', null);
insert into part (supplier_id, kit_id, sku, name, cost, tags)
  select 1 + n % 3, nullif(n / 3, 0), upper(left(name, 3)) || '-' || n, name, 5 * n, array[('{engine,deck}'::text[])[1 + n % 2]]
  from unnest('{service kit,rigging kit,filter set,impeller,belt,shackle,halyard,block,fuel filter,oil filter}'::text[])
    with ordinality as t (name, n);
insert into stock (marina_id, part_id, on_hand, shelf) select 1 + n / 10, 1 + n % 10, 2 + n % 6, 'R' || n % 4 from generate_series(0, 29) n;
insert into purchase (stock_id, quantity, ordered, expected, received)
  select 4 * n, n, date '2030-02-01' + n, date '2030-02-08' + n, case when n < 4 then date '2030-02-10' + n end from generate_series(1, 6) n;
insert into job (marina_id, vessel_id, lead_id, title, state, quote, due, checklist)
  select 1 + (n - 1) % 3, n, n, ('{Antifoul,Engine service,New rigging}'::text[])[1 + n % 3], (enum_range(null::job_state))[4 - (n - 1) / 2],
    100 * n, date '2030-04-01' + 7 * n, jsonb_build_object('lifted', n < 5, 'washed', n < 3) from generate_series(1, 8) n;
insert into job_part (job_id, part_id, quantity) select 1 + n % 6, 1 + n, 1 + n % 2 from generate_series(0, 9) n;
insert into labour (job_id, staff_id, day, spent, note)
  select 1 + n % 6, 1 + n % 6, date '2030-04-02' + n, (1 + n % 4) * interval '45 minutes', 'visit ' || n from generate_series(0, 11) n;

do $$ begin for payer in 2..7 loop for marina in 1..3 loop perform bill(marina, payer, date '2030-06-01' + payer); end loop; end loop; end $$;
insert into payment (invoice_id, received, amount, method, reference)
  select id, issued + 3, 20, ('{card,transfer}'::text[])[1 + id % 2], 'R' || id from invoice where customer_id < 6 order by id;
delete from app.change;

-- A company that runs marinas: berths and stays, a boatyard, and the bills for both.
create schema app;
create type hull as enum ('sail', 'motor', 'catamaran', 'barge');
create type stay_state as enum ('held', 'confirmed', 'arrived', 'departed', 'cancelled');
create type job_state as enum ('quoted', 'accepted', 'started', 'done');
create domain metres as numeric(5, 2) check (value > 0);
create domain email as text check (value ~ '^[^@ ]+@[^@ ]+\.[a-z]+$');

create table marina (id serial primary key, code char(3) not null unique, name text not null,
  zone text not null default 'Europe/London', vat numeric(4, 3) not null default 0.2, radio_channel smallint,
  settings jsonb not null default '{}', opened date);
create table staff (id serial primary key, marina_id int not null references marina, manager_id int references staff,
  name text not null, email email not null, skills text[] not null default '{}', hourly_rate numeric(6, 2),
  active boolean not null default true);
create table shift (id serial primary key, staff_id int not null references staff on delete cascade, day date not null,
  starts time not null, length interval not null default '8 hours', on_call boolean not null default false,
  unique (staff_id, day));
create table customer (id serial primary key, name varchar(80) not null, email email not null, phone text,
  country char(2) not null default 'GB', discount smallint not null default 0 check (discount between 0 and 50),
  preferences jsonb not null default '{}', token uuid unique, closed_on date);
create table address (id serial primary key, customer_id int not null references customer on delete cascade,
  purpose text not null check (purpose in ('home', 'billing')), street text not null, town text not null,
  postcode varchar(10), unique (customer_id, purpose));
create table vessel (id serial primary key, customer_id int not null references customer, name text not null,
  hull hull not null, length metres not null, beam metres not null, draught metres not null, built smallint,
  call_sign text unique, area numeric generated always as (length * beam) stored, check (beam < length));
create table insurance (id serial primary key, vessel_id int not null references vessel on delete cascade,
  insurer text not null, reference text not null, cover bigint not null check (cover >= 100000),
  valid daterange not null, unique (insurer, reference));
create table pontoon (id serial primary key, marina_id int not null references marina, letter char(1) not null,
  depth metres not null, gated boolean not null default true, inspected date, unique (marina_id, letter));
create table berth (id serial primary key, pontoon_id int not null references pontoon, number smallint not null,
  max_length metres not null, amps smallint check (amps in (16, 32, 63)), features text[] not null default '{}',
  in_service boolean not null default true, unique (pontoon_id, number));
create table tariff (id serial primary key, marina_id int not null references marina, name text not null,
  season daterange not null, per_metre numeric(6, 2) not null, weekend_factor numeric(3, 2) not null default 1,
  minimum numeric(6, 2) not null default 0);
create table stay (id serial primary key, berth_id int not null references berth,
  vessel_id int not null references vessel, arrives date not null, departs date not null,
  state stay_state not null default 'held', price numeric(9, 2), crew smallint not null default 2, remarks text,
  revision int not null default 1, check (departs > arrives));
create table waiting (id serial primary key, marina_id int not null references marina,
  vessel_id int not null references vessel on delete cascade, since date not null, priority int not null default 0,
  offered_id int references berth on delete set null, unique (marina_id, vessel_id));
create table meter (id serial primary key, berth_id int not null references berth on delete cascade,
  utility text not null check (utility in ('power', 'water')), serial_number text not null unique,
  unit_price numeric(6, 4) not null, firmware jsonb);
create table reading (id bigserial primary key, meter_id int not null references meter on delete cascade,
  taken timestamptz not null, units numeric(10, 1) not null, estimated boolean not null default false,
  unique (meter_id, taken));
create table gate_pass (id serial primary key, customer_id int not null references customer on delete cascade,
  pontoon_id int not null references pontoon, code_hash text not null, expires timestamp not null,
  uses int not null default 0, last_reader inet);
create table incident (id serial primary key, marina_id int not null references marina,
  reporter_id int references staff on delete set null, vessel_id int references vessel, happened timestamptz not null,
  severity smallint not null check (severity between 1 and 5), summary text not null, wind_knots real, details jsonb);

create table supplier (id serial primary key, name text not null unique, email email, lead_time interval not null,
  currency char(3) not null default 'GBP', rating float8);
create table part (id serial primary key, supplier_id int references supplier, kit_id int references part,
  sku text not null unique check (sku = upper(sku)), name text not null, cost numeric(8, 2) not null,
  markup numeric(3, 2) not null default 0.3, tags text[] not null default '{}');
create table stock (id serial primary key, marina_id int not null references marina,
  part_id int not null references part, on_hand int not null check (on_hand >= 0), reorder_at int not null default 2,
  shelf text, unique (marina_id, part_id));
create table purchase (id serial primary key, stock_id int not null references stock, quantity int not null,
  ordered date not null, expected date, received date, check (received >= ordered));
create table job (id serial primary key, marina_id int not null references marina,
  vessel_id int not null references vessel, lead_id int references staff, title text not null,
  state job_state not null default 'quoted', quote numeric(9, 2), due date, checklist jsonb not null default '{}');
create table job_part (id serial primary key, job_id int not null references job on delete cascade,
  part_id int not null references part, quantity int not null check (quantity > 0), unit_price numeric(8, 2));
create table labour (id serial primary key, job_id int not null references job on delete cascade,
  staff_id int not null references staff, day date not null, spent interval not null check (spent > '0'), note text);

create table invoice (id serial primary key, marina_id int not null references marina,
  customer_id int not null references customer, number text unique, issued date, due date,
  net numeric(10, 2) not null default 0, tax numeric(10, 2) not null default 0,
  paid numeric(10, 2) not null default 0, check ((number is null) = (issued is null)));
create table invoice_line (id serial primary key, invoice_id int not null references invoice on delete cascade,
  stay_id int references stay, job_id int references job, description text not null,
  amount numeric(9, 2) not null, check (num_nonnulls(stay_id, job_id) <= 1));
create table payment (id serial primary key, invoice_id int not null references invoice, received date not null,
  amount numeric(9, 2) not null check (amount > 0), method text not null default 'card', reference text unique);
create table app.counter (marina_id int references marina, year int, last int not null, primary key (marina_id, year));
create table app.outbox (id bigint generated always as identity primary key, topic text not null,
  payload jsonb not null, sent boolean not null default false);
create table app.change (id bigint generated always as identity primary key, relation text not null, action text not null,
  difference jsonb, actor text not null default current_user, at timestamptz not null default now());

create unique index staff_email on staff (lower(email));
create unique index customer_email on customer (lower(email)) where closed_on is null;
create index stay_dates on stay (berth_id, arrives) where state <> 'cancelled';
create index on stay (vessel_id);
create index on vessel (customer_id);
create index on invoice (customer_id, due);
create index on invoice_line (invoice_id);
create index on job (marina_id, state);
create index on incident using gin (details);

create view berth_directory as
  select b.id, p.marina_id, m.code || '-' || p.letter || lpad(b.number::text, 2, '0') as label, b.max_length, p.depth
  from berth b join pontoon p on p.id = b.pontoon_id join marina m on m.id = p.marina_id where b.in_service;
create view balance with (security_invoker) as
  select customer_id, count(*) as invoices, sum(net + tax - paid) as owed, min(due) filter (where paid < net + tax) as oldest
  from invoice where issued is not null group by customer_id;
create view consumption as
  select meter_id, taken, units - lag(units) over (partition by meter_id order by taken) as used from reading;

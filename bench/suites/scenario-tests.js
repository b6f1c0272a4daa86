// Tests of what the application does. They never ask for a new row's id, since a rollback does not
// rewind a sequence.

export async function signIn(ask, role, claims) {
  await ask(`select set_config('request.claims', $1, false)`, JSON.stringify(claims));
  await ask(`set role ${role}`);
}

async function booking(ask, marina, customer) {
  await signIn(ask, 'skipper', { customer });
  await ask(
    'select label, max_length from free_berths($1, $2, daterange($3, $4))',
    marina,
    customer,
    '2030-08-01',
    '2030-08-09',
  );
  await ask(
    'select berth_id, departs, state, price from book($1, $2, $3, nights => $4)',
    marina,
    customer,
    '2030-08-28',
    2 * customer,
  );
  await ask(
    `update stay set state = 'confirmed', crew = $1 where arrives = $2 returning state, revision`,
    4,
    '2030-08-28',
  );
  await ask(
    'select v.name, count(*), sum(s.departs - s.arrives) from stay s join vessel v on v.id = s.vessel_id group by 1 order by 1',
  );
  await ask('reset role');
  await ask('select topic, payload from app.outbox where not sent order by id');
  await ask(
    `select action, actor, difference - 'id' as difference from app.change where relation = $1 order by id`,
    'stay',
  );
}

async function cancelling(ask, marina, customer) {
  await signIn(ask, 'clerk', { marina });
  await ask(
    `update stay set state = 'cancelled' where id = $1 returning berth_id`,
    30 + ((marina * customer) % 10) + 1,
  );
  await ask(
    'select vessel_id, offered_id, rank() over (order by priority desc, since) from waiting order by id',
  );
  await ask(`update stay set state = 'held' where id = $1`, customer);
}

async function repair(ask, marina, customer) {
  await signIn(ask, 'clerk', { marina });
  await ask(
    'insert into job (id, marina_id, vessel_id, title, quote) values (500, $1, $2, $3, $4)',
    marina,
    customer,
    'Refit',
    180,
  );
  await ask('select * from search($1, $2)', 'part', 'fil er');
  await ask(
    'insert into job_part (job_id, part_id, quantity) select 500, unnest($1::int[]), 1 returning unit_price',
    [4, 5, 6],
  );
  await ask(
    `insert into labour (job_id, staff_id, day, spent) values (500, $1, '2030-07-01', make_interval(mins => $2))`,
    marina,
    50 * customer,
  );
  await ask(
    `update job set state = 'done', checklist = jsonb_set(checklist, '{washed}', 'true') where id = 500 returning checklist`,
  );
  await ask('select *, kit_cost($1) from job_cost(500)', customer);
  await ask('call reorder($1, $2)', marina, '2030-07-02');
  await ask(
    'select stock_id, quantity, expected from purchase where received is null order by 1, 3',
  );
  await ask('select bill($1, $2, $3)', marina, customer, '2030-07-03');
  await ask(
    `select i.number, i.net, i.tax, string_agg(l.description, '; ' order by l.description) from invoice i
     join invoice_line l on l.invoice_id = i.id where i.customer_id = $1 group by i.id order by 1`,
    customer,
  );
}

async function settling(ask, marina, customer) {
  await ask('select invoices, owed, oldest from balance where customer_id = $1', customer);
  await ask(
    `insert into payment (invoice_id, received, amount) select id, due, net + tax - paid from invoice
     where customer_id = $1 and marina_id <= $2 order by id returning amount`,
    customer,
    marina,
  );
  await ask(
    `with taken as (update app.outbox set sent = true where not sent returning topic) select topic, count(*) from taken group by 1 order by 1`,
  );
  await ask('call forget($1, $2)', customer, '2030-12-31');
  await ask(
    'select name, email, phone, (select count(*) from address a where customer_id = c.id) from customer c where id = $1',
    customer,
  );
}

async function importingReadings(ask, marina, customer) {
  const rows = [1, 2, 3].map((n) => ({
    serial_number: `SN${7000 + n * marina}`,
    units: 150 * customer + n,
  }));
  await ask('create temp table upload (serial_number text primary key, units numeric)');
  await ask(
    'insert into upload select * from jsonb_populate_recordset(null::upload, $1::text::jsonb)',
    JSON.stringify(rows),
  );
  await ask(
    `merge into reading r using (select m.id, u.units from upload u join meter m using (serial_number)) s
     on r.meter_id = s.id and r.taken = $1 when matched then update set units = s.units
     when not matched then insert (meter_id, taken, units) values (s.id, $1, s.units)`,
    '2030-06-12T06:00:00Z',
  );
  await ask(
    `select m.utility, date_trunc('month', c.taken) as month, round(sum(c.used * m.unit_price), 2) from consumption c
     join meter m on m.id = c.meter_id group by rollup (1, 2) order by 1, 2`,
  );
}

async function dashboard(ask, marina, customer) {
  await signIn(ask, 'clerk', { marina });
  await ask(
    `select night::date, count(s.id) from generate_series($1::timestamp, $1::timestamp + '6 days', '1 day') night
     left join stay s on night >= s.arrives and night < s.departs group by 1 order by 1`,
    `2030-05-0${customer}`,
  );
  await ask(
    'select distinct on (severity) severity, summary, details from incident order by severity, happened desc',
  );
  await ask(
    `select s.name, sum(h.length) filter (where not on_call) from staff s join shift h on h.staff_id = s.id where $1 = any(s.skills) group by 1 order by 1`,
    'paint',
  );
  await ask(
    'select hull, percentile_cont(0.5) within group (order by length) from vessel group by hull order by hull',
  );
  await ask('select open_gate($1, $2, $3)', marina + 1, `code${customer}`, '2030-06-03 08:00');
}

export function* scenarioTests() {
  for (const scenario of [booking, cancelling, repair, settling, importingReadings, dashboard])
    for (const marina of [1, 2, 3])
      for (const customer of [1, 2, 3, 4, 5, 6, 7, 8])
        yield (ask) => scenario(ask, marina, customer);
}

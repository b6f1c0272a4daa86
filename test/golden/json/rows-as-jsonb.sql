create domain amount as numeric;
create table entry (id bigint, gone int, label char(4), total amount, day date, local timestamp, at timestamptz, doc jsonb, ok boolean, uid uuid);
alter table entry drop column gone;
insert into entry values
  (9007199254740993, 'ab', 1.50, '2024-02-29', '2024-02-29 12:00', '2024-07-01 12:00+00', '{"a": null}', true, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'),
  (2, null, 'NaN', 'infinity', null, '-infinity', 'null', null, null);

-- The time zone that counts is the one at the time of the conversion.
create table history (doc jsonb);
set timezone = 'Asia/Tokyo';
insert into history select to_jsonb(entry) from entry;
set timezone = 'America/Lima';
insert into history select to_jsonb(entry) from entry where ok;
set timezone = 'UTC';
select doc -> 'at', doc -> 'total', doc ->> 'label', doc -> 'missing' from history;
select doc from history;
select history.doc - 'at' = to_jsonb(entry) - 'at', history.doc @> '{"total": 1.5}' from history, entry where ok;
select to_jsonb(pair) from (select 1 as a, 2 as a, null::text as b) pair;

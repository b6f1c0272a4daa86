-- Operations that are written straight into generated code, on values at the edges of their fast ways.
create table edge (n bigint);
insert into edge values (null), (0), (1), (-1), (2147483648), (4294967295), (4503599627370497), (9007199254740991),
  (-9007199254740991), (9007199254740992), (9223372036854775807), (-9223372036854775808);
select md5(string_agg(concat_ws(' ', a.n & b.n, a.n | b.n, a.n # b.n), ',' order by a.n, b.n)) from edge a, edge b;
select md5(string_agg(concat_ws(' ', n << c, n >> c), ',' order by n, c)) from edge, generate_series(-2, 66) c;
select c, (-77)::int2 << c, (-77)::int2 >> c, -77 << c, -77 >> c, c::int2 # (-5)::int2 from unnest('{0,9,16,31,32,-1}'::int[]) c;
select n::int from edge where n between -1 and 1 order by 1;
select n::int from edge where n = 2147483648;

create function reduced(a bigint, b bigint, c bigint, m bigint) returns text language plpgsql as $$
begin
  return format('%s %s %s %s', (a * b + c) % m, (a * b + c) & m, a * b % m, (a * b) & m);
exception when others then
  return sqlerrm;
end $$;
select md5(string_agg(reduced(a.n, b.n, c.n, m.n), ',' order by a.n, b.n, c.n, m.n)) from edge a, edge b, edge c, edge m;
select reduced(2147483647, 1103515245, 12345, 2147483648), reduced(4294967295, 4294967295, null, 7),
  reduced(3037000499, 3037000499, 9007199254740991, null), reduced(3037000499, 3037000499, 1, 0);

select n, n in (0, 1), n not in (0, 1), n in (1, null), n = any ('{}'), n <> all ('{}') from edge where n is null or n in (0, -1) order by n;
select x in (1.0, 'NaN'), x::float8 in ('-0', 'NaN'), x::text not in ('0', '1') from unnest('{1,0,NaN}'::numeric[]) x;
select x::numeric(4, 2) from unnest('{99.99,-99.99,1.005,3,NaN}'::numeric[]) x;
select x::numeric(4, 2) from unnest('{100.00}'::numeric[]) x;
select t, string_agg(substr(t, i, 1), '|' order by i) from unnest('{abc,a😀c,"",a long text with 😀 in it}'::text[]) t, generate_series(-1, 20) i
  group by t order by length(t), t collate "C";
select a, a[i], a[-2147483647 - 1], a[2147483647] from (values ('{1,2}'::int[]), ('[-1:0]={3,4}'), ('{{5},{6}}'), ('{}'), (null)) v (a), generate_series(0, 1) i order by a::text collate "C", i;
select d::timestamp, (d + time '23:59:59.999999')::date, extract(year from d), extract(isodow from d), extract(epoch from d)
  from unnest('{2000-01-01,1999-12-31,2273-10-15,2273-10-16,2290-01-01,1700-01-01,0044-03-15 BC,infinity,-infinity}'::date[]) d;
select round(x / y, 2), round(x / y, 0) from unnest('{1,-0.005,0.0149999,9007199254740991,NaN,Infinity}'::numeric[]) x, unnest('{3,-1,0.2,Infinity}'::numeric[]) y order by x, y;
select t like 'ab%', t like '%bc', t not like '%b%', t like 'abc' from unnest('{abc,ab,bc,""}'::text[]) t;

create type pair as (gone int, amount numeric(4, 1), label text);
alter type pair drop attribute gone;
create function widen() returns text language plpgsql as $$
begin
  alter type pair add attribute extra int;
  return 'widened';
end $$;
do $$
declare p pair; q pair;
begin
  p.amount := 1.25;
  q := p;
  p.label := 7;
  raise notice '% %', p, q;
  p.label := widen();
  raise notice '%', p.label;
  p.amount := 1000;
end $$;
do $$
declare words varchar(3)[] := '{{a,bcd},{null,e}}'; word char(2); number int;
begin
  foreach number in array array['1', '2'] loop raise notice '%', number + 1; end loop;
  foreach word in array words loop raise notice '[%]', word; end loop;
end $$;
do $$ declare words text[]; word text; begin foreach word in array words loop end loop; end $$;

create function parsed(raw text) returns text language plpgsql as $$
declare whole int := -1; exact numeric := -1; notes text := ''; place text;
begin
  begin
    whole := raw::int;
  exception when invalid_text_representation then
    get stacked diagnostics place = pg_exception_context;
    notes := sqlerrm || ' @ ' || place;
  end;
  begin
    begin
      exact := raw::numeric;
      if exact < 0 then raise exception 'negative: %', exact using errcode = 'check_violation'; end if;
    exception when division_by_zero then notes := 'not reached';
    end;
    if exact = 0 then raise division_by_zero; end if;
    raise notice 'fine';
  exception when others then
    get stacked diagnostics place = pg_exception_context;
    notes := notes || ' / ' || sqlstate || ' ' || sqlerrm || ' @ ' || place;
  end;
  return format('%s %s %s', whole, exact, notes);
end $$;
select parsed(raw) from unnest('{12," 1_0 ",0x1F,-3,0,1.5,null}'::text[]) raw;
select parsed('n/a');
select parsed('');
select parsed('nan');
select parsed('Infinity');
select parsed('99999999999');

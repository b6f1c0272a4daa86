create table note (id int, body text);
create function describe() returns trigger language plpgsql as $$
begin
  raise notice '% % % % on %.% (% %): % -> %', tg_name, tg_when, tg_level, tg_op, tg_table_schema, tg_relid::regclass, tg_nargs, tg_argv, old, new;
  if tg_op = 'DELETE' then return old; end if;
  return new;
end $$;
create trigger a before insert or update or delete on note for each row execute function describe('x', 1);
create trigger b after insert or truncate on note execute function describe();
insert into note values (1, 'one');
update note set body = 'uno';
delete from note;
truncate note;
drop trigger a on note; drop trigger b on note;
select describe();

create function rewrite() returns trigger language plpgsql as $$
begin
  case new.id
    when 1 then new.body := upper(new.body) || coalesce(old.body, '!');
    when 2 then return null;
    when 3 then new := row(30, 'made'::text);
    when 4 then return row(4);
    when 5 then return 5;
    when 6 then select 60 as id, 'selected'::text as body into new; new.id := new.id + 1;
    else exit rewrite;
  end case;
  return new;
end $$;
create trigger rewrite before insert on note for each row execute function rewrite();
insert into note values (1, 'a'), (2, 'b'), (3, 'c'), (6, 'f') returning *;
insert into note values (4, 'd');
insert into note values (5, 'e');
drop trigger rewrite on note;

create function summarize() returns trigger language plpgsql as $$
declare total int;
begin
  execute 'select sum(id) from after' into total;
  raise notice '% -> %', (select sum(id) from before), total;
  return null;
end $$;
create trigger summarize after update on note referencing old table as before new table as after execute function summarize();
update note set id = id + 1;
alter table note add column extra int;
update note set id = id + 1;

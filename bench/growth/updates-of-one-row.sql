create table counter (id int primary key, n int);
insert into counter values (1, 0);
create procedure bump(times int) language plpgsql as $$ begin for i in 1..times loop update counter set n = n + 1 where id = 1; end loop; end $$;
-- timed
call bump(:rows);

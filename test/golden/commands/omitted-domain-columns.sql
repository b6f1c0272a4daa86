-- COPY leaves an omitted column null without asking its domain.
create domain needed as int not null;
create domain checked as int check (value is not null);
create table dom (a int, b needed, c checked);
copy dom (a) from stdin;
1
\.
select * from dom;
insert into dom (a) values (2);

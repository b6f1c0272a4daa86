-- A type cannot change while its values are stored inside other values, however deep.
create domain grade as int;
create type mark as (subject text, result grade);
create type term as (marks mark[]);
create domain full_term as term;
create table report (autumn full_term);
alter domain grade add check (value > 0);
alter type mark alter attribute subject type varchar;
drop table report;
alter domain grade add check (value > 0);

create table exam (result grade);
create table archive (exams exam[]);
alter domain grade set not null;
alter table exam alter result type bigint;
drop table archive;
insert into exam values (null);
alter domain grade set not null;

create type span as range (subtype = grade);
create table scale (steps span_multirange);
alter domain grade add check (value < 10);

create table marks of mark;
alter type mark add attribute remark text;
alter type mark add attribute remark text cascade;
select * from marks;

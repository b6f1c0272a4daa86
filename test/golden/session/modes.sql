-- AND CHAIN after a failure keeps the modes that an earlier chain passed on, but not those of BEGIN.
begin isolation level repeatable read;
select 1 / 0;
rollback and chain;
show transaction_isolation;
set transaction isolation level serializable;
commit and chain;
select 1 / 0;
rollback and chain;
show transaction_isolation;
set transaction snapshot 'no such';
rollback;
begin isolation level repeatable read;
set transaction snapshot '00000003-0000001B-1';
rollback;
show transaction_isolation;

set standard_conforming_strings = off;
set escape_string_warning = off;
select 'a\tb' = E'a\tb' as escaped;
select U&'a';
reset standard_conforming_strings;
select 'a\tb' as plain;

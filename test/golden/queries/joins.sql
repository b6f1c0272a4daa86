create table author (id int primary key, name text not null);
create table book (id int primary key, author_id int, title text);
insert into author values (1, 'Ada'), (2, 'Bram'), (3, 'Cleo');
insert into book values (10, 1, 'Engines'), (11, 1, 'Notes'), (12, 2, 'Bats'), (13, null, 'Anonymous');

select a.name, b.title from author a join book b on b.author_id = a.id order by 1, 2;
select a.name, b.title from author a left join book b on b.author_id = a.id and b.id > 10 order by 1, 2;
select a.name, b.title from author a right join book b on b.author_id = a.id order by 2;
select a.name, b.title from author a full join book b on b.author_id = a.id order by 1, 2;
select id, name, title from author full join book using (id) order by id;
select * from author natural join (select author_id as id, count(*) from book group by 1) c order by id;
select a.name, b from author a left join book b on b.author_id = a.id and b.id = 12 order by 1;
select name, newest from author a, lateral (select max(id) as newest from book where author_id = a.id) l order by 1;
select name, l.title from author a left join lateral (select title from book where author_id = a.id order by id desc limit 1) l on true order by 1;
select name, k from author left join (select author_id, 'has one' as k from book where id = 12) s on author_id = id order by 1;

select name from author a where exists (select from book where author_id = a.id) order by 1;
select name from author a where not exists (select from book where author_id = a.id);
select name from author where id not in (select author_id from book);
select name from author where id not in (select author_id from book where author_id is not null);
select name, id = any (select author_id from book), id > all (select author_id from book where id < 12) from author order by 1;
select (select title from book where author_id = 1);

select id from author, book;
select author.name from author a;
select * from author a, (select a.id) s;
select * from author a full join book b on a.id < b.id;
select nme from author;

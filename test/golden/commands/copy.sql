create table note (id int primary key, body text default 'blank', due date);
copy note from stdin;
1	tab\there	2024-01-02
2	\N	\N
3	\101\x42\\ \303\251	\N
\.
copy note to stdout;
copy note (body, id) to stdout (format csv, header, force_quote (id), null 'nil');
copy (select 'a,b' as "x,y", '', null, 'say "hi"', e'two\nlines') to stdout (format csv, header);
copy (select '\.') to stdout csv;
copy (select 'a|b') to stdout (delimiter '|');
copy (delete from note where id = 3 returning id) to stdout;
copy (delete from note) to stdout;
copy (select 1 into other) to stdout;
copy note from stdin (format csv, header match, default 'D');
id,body,due
4,"quoted, ""twice""
over",
5,D,2024-03-04
6,"D",
7,"",
\.
copy note (id, body) from stdin (format csv, force_null (body), quote '''', escape '\') where id <> 9;
8,''
9,skipped
10,'it\'s'
\.
select * from note order by id;

-- Errors say where they happened.
copy note from stdin;
11	a	\N
x	b	\N
\.
copy note from stdin;
11	a
\.
copy note from stdin;
11	a	\N	extra
\.
copy note from stdin;
11	a	\N
1	b	\N
\.
copy note from stdin;
\N	a	\N
\.
copy note from stdin;
11	\xff	\N
\.
copy note from stdin csv;
11,"open
\.
copy note from stdin (format csv, header match);
id,text,due
\.
copy note from stdin (on_error ignore, log_verbosity verbose);
11	a	never
12	b	\N
\.
copy note from stdin (on_error ignore, reject_limit 1);
x	a	\N
y	b	\N
\.

-- Options.
copy note (nosuch) to stdout;
copy note (id, id) to stdout;
copy note to stdout (format xml);
copy note to stdout (nosuch);
copy note to stdout (header, header);
copy note to stdout (header match);
copy note to stdout (delimiter 'ab');
copy note to stdout (delimiter 'a');
copy note to stdout (quote '"');
copy note to stdout (format csv, quote ',');
copy note to stdout (format csv, null 'a,b');
copy note to stdout (force_quote *);
copy note to stdout (format csv, force_null (id));
copy note (id) to stdout (format csv, force_quote (body));
copy note to stdout (on_error ignore);
copy note to stdout (freeze);
create view notes as select * from note;
copy notes to stdout;
copy notes from stdin;
\.

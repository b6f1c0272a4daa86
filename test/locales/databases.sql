-- locale: en-US
create database swedish template template0 locale_provider icu icu_locale 'sv';
create database copied template swedish;
create database plain template template0 locale_provider builtin builtin_locale 'C.UTF-8';
create database refused template swedish icu_locale 'de';
create database refused template plain locale_provider icu icu_locale 'de';
create database refused template swedish locale_provider builtin builtin_locale 'C.UTF-8';
create database refused template plain locale_provider icu;
create database refused template plain icu_locale 'de';
select datname, datlocprovider, datlocale from pg_database where datname !~ '^template' order by 1;
drop database swedish;
drop database copied;
drop database plain;

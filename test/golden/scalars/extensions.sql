create extension citext;
create table members (email citext primary key);
insert into members values ('Ann@Example.com'), ('bob@example.com');
insert into members values ('ANN@example.COM');
select email, email = 'ann@example.com', email::text = 'ann@example.com', email like 'ANN%', email ~ 'EXAMPLE' from members order by email;
select replace(email, 'EXAMPLE', 'test'), strpos(email, 'COM'), split_part(email, 'E', 1), regexp_replace(email, 'A', '_', 'g') from members;
select max(email) from members;

create extension pgcrypto;
select digest('abc', 'sha1'), hmac('message', 'key', 'sha256'), length(gen_random_bytes(12));
select digest('abc', 'rot13');
select gen_random_bytes(0);
select crypt('sésame', '$2a$04$abcdefghijklmnopqrstuu'), crypt('pw', h) = h from crypt('pw', gen_salt('bf', 4)) h;
select gen_salt('bf', 3);

create extension "uuid-ossp";
select uuid_generate_v3(uuid_ns_dns(), 'example.com'), uuid_generate_v5(uuid_ns_url(), 'é'), uuid_nil();
select uuid_extract_version(uuid_generate_v1()), uuid_extract_version(uuid_generate_v4());

create extension unaccent;
select unaccent('Crème brûlée, Łódź, Straße, ½ “Ελλάδα”'), unaccent('unaccent', 'Ærø');

create extension pg_trgm;
select show_trgm('Cat!'), similarity('postgres', 'progress'), 'word' % 'words', 'word' <-> 'two words', show_limit();
select word_similarity('word', 'two words'), strict_word_similarity('word', 'two words'), 'word' <% 'two words', 'a sword' <->> 'word';

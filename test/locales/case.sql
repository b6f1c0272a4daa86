-- locale: en-US
select s, lower(s), upper(s), initcap(s), casefold(s)
  from unnest(array['istanbul IŞIK İı', 'ßtraße ẞ', 'ΟΔΟΣ οδός ΑΣ άι', 'ǆ ﬁn ŉa ᾳb ᾲ ǰ ბა ijs',
                    'o''neil mc_donald a.b 3rd x-ray _ab ''tis foo@bar.com 日本a']) s;
select 'I' ilike 'i', 'I' ilike 'ı', 'İ' ilike 'i', 'ß' ilike 'SS', 'ΟΔΟΣ' ilike '%ς', 'I' ~* 'ı', 'İ' ~* 'i', 'É' ~* 'é';
select array_sort(array['i', 'ı', 'I', 'İ', 'j', 'h', 'ç', 'd', 'ss', 'ß', 'st', 'ä', 'af', 'z', 'ω', 'a10', 'a9']);
create extension citext;
select 'I'::citext = 'i', 'I'::citext = 'ı', strpos('aI'::citext, 'ı'::citext), count(distinct s::citext) from unnest(array['I', 'ı']) s;
select upper('é'::name), upper('éß' collate "C"), upper('éß' collate pg_c_utf8), initcap('o''neil' collate pg_unicode_fast);
select class, string_agg(c, '' order by c collate "C")
  from unnest('{alnum,alpha,digit,graph,lower,punct,upper,word,xdigit}'::text[]) class,
       regexp_split_to_table('aZ5_$+-éªⓐⅧ٣«', '') c
 where c ~ ('[[:' || class || ':]]')
 group by class order by class;
select '٣' ~ '\d', '٣' collate "C" ~ '\d', chr(28) ~ '\s', chr(160) ~ '\s', regexp_replace('a٣ b', '\y', '|', 'g'), '$' similar to '[[:punct:]]';

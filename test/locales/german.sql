-- locale: de-u-co-phonebk-kn
select s, lower(s), upper(s), initcap(s), casefold(s)
  from unnest(array['istanbul IŞIK İı', 'ßtraße ẞ', 'ΟΔΟΣ οδός ΑΣ άι', 'ǆ ﬁn ŉa ᾳb ᾲ ǰ ბა ijs',
                    'o''neil mc_donald a.b 3rd x-ray _ab ''tis foo@bar.com 日本a']) s;
select 'I' ilike 'i', 'I' ilike 'ı', 'İ' ilike 'i', 'ß' ilike 'SS', 'ΟΔΟΣ' ilike '%ς', 'I' ~* 'ı', 'İ' ~* 'i', 'É' ~* 'é';
select array_sort(array['i', 'ı', 'I', 'İ', 'j', 'h', 'ç', 'd', 'ss', 'ß', 'st', 'ä', 'af', 'z', 'ω', 'a10', 'a9']);
create extension citext;
select 'I'::citext = 'i', 'I'::citext = 'ı', strpos('aI'::citext, 'ı'::citext), count(distinct s::citext) from unnest(array['I', 'ı']) s;

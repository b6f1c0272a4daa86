-- Building and taking apart strings.
create function slug(title text) returns text language plpgsql as $$
declare
  result text := '';
  word text;
begin
  foreach word in array string_to_array(lower(trim(title)), ' ') loop
    continue when word in ('a', 'the', 'of');
    word := regexp_replace(word, '[^a-z0-9]', '', 'g');
    result := result || case when result = '' then '' else '-' end || left(word, 8);
  end loop;
  return format('%s-%s', result, lpad(length(title)::text, 3, '0'));
end $$;
-- timed
select count(distinct slug(' The Curious History of Item #' || g || ', a Field Guide ')) from generate_series(1, 40000) g;

-- The longest match wins, unless the first quantifier prefers the shortest
select regexp_match('abcd', 'a|ab|abc'), regexp_match('weeknights', '(week|wee)(night|knights)');
select regexp_match('XY1234Z', 'Y*([0-9]{1,3})'), regexp_match('XY1234Z', 'Y*?([0-9]{1,3})');
select regexp_match('abc01234xyz', '(.*?)(\d+)(.*)'), regexp_match('abc01234xyz', '(?:(.*?)(\d+)(.*)){1,1}');
select regexp_match('bc', '(a*)*'), regexp_match('abab', '(ab|a)+'), regexp_match('b', '(a)|(b)');

select 'one two' ~ '\mtwo\M', 'été' ~ '^\w+$', 'É' ~* '[à-ü]', 'a]' ~ '^[]a]+$', 'a b' ~ '(?x) a \  b # spaced', 'a.' ~ '***=.';
select regexp_matches(E'a\nb', '^.$', 'gn');
select regexp_match('price: 42', '(?<=: )\d+(?!\d)'), regexp_match('xabcabc', '(\w+)\1'), 'aa' ~ '(?b)\(a\)\1';
select repeat('a', 5000) ~ '(a*)*b', repeat('a', 5000) ~ '^(a|aa)+$';

select regexp_replace('a😀b', '', '-', 'g'), regexp_replace('John Smith', '(\w+) (\w+)', '\2, \1 (\&)');
select regexp_replace('banana', 'a', 'X', 3, 2), regexp_count('banana', 'AN', 1, 'i'), regexp_like('a', 'A', 'i');
select regexp_instr('😀 ab ab', '(a)(b)', 1, 2, 1, '', 1), regexp_substr('a1 b2', '\w(\d)', 1, 2, '', 1), substring('a12' from '\d');
select regexp_split_to_array('a, b,c', ',\s*'), regexp_split_to_array('a b', '\s*'), regexp_split_to_array(',a,', ',');

select 'a' ~ '(a';
select 'a' ~ '[z-a]';
select 'a' ~ 'a{3,2}';
select 'a' ~ '*a';
select 'a' ~ '\1';
select 'a' ~ '\q';
select 'a' ~ '[[:vowel:]]';
select regexp_match('a', 'a', 'g');
select regexp_replace('a', 'a', 'b', 'z');
select regexp_count('a', 'a', 0);

-- Lookaround over a long text takes one pass
select regexp_count(repeat('ab', 3000) || 'c', 'a(?=.*c)'), regexp_count('c' || repeat('ab', 3000), '(?<=c.*)(?<!b)b');

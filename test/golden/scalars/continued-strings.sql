-- A string constant goes on in the next line, even after a comment.
SELECT E'north\n' -- the first line
       'south\n' AS compass;
SELECT 'salt' -- and then
       ' and pepper' AS seasoning;
CREATE FUNCTION greeting() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RETURN E'good\t'
         'it''s\t'   -- a remark
         'morning\t';
END $$;
SELECT greeting();
select 'a' -- é
 -- more
 'b' -- x
 'c', nonsense;
select B'1' -- x
 '0', U&'\0041' -- x
 '\0042', 'a--' -- 'q'
 'b';
select 'a' /* x */
 'b';
select $$'a' -- x
 'b'$$;
select 'one' -- 'x'
 'two';
select 'three' -- 'x'
 'four';
select 'three' -- 'y'
 'five';

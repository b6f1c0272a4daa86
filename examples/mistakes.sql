-- PostgreSQL creates this function without a word, and fails only when it is called.
CREATE TABLE orders (id integer PRIMARY KEY, customer text, total numeric);

CREATE FUNCTION spent_by(p_customer text) RETURNS numeric AS $$
DECLARE
  v_sum numeric;
BEGIN
  IF p_customer IS NULL THEN
    RETURN (SELECT sum(totl) FROM orders);
  END IF;
  EXECUTE 'SELECT sum(total) FROM orders WHERE customer = ''' || p_customer || '''' INTO v_sum;
  RETURN v_sum;
END;
$$ LANGUAGE plpgsql;

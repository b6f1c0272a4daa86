CREATE TABLE accounts (name text PRIMARY KEY, balance numeric(10, 2) NOT NULL CHECK (balance >= 0));
INSERT INTO accounts VALUES ('Ada', 100), ('Grace', 20);

CREATE FUNCTION transfer(payer text, payee text, amount numeric) RETURNS text AS $$
BEGIN
  UPDATE accounts SET balance = balance + amount WHERE name = payee;
  UPDATE accounts SET balance = balance - amount WHERE name = payer;
  RETURN format('%s paid %s %s', payer, payee, amount);
EXCEPTION WHEN check_violation THEN -- both updates are undone
  RETURN format('%s cannot afford %s', payer, amount);
END;
$$ LANGUAGE plpgsql;

SELECT transfer('Ada', 'Grace', amount) FROM unnest(ARRAY[70, 70]) AS amount;
SELECT * FROM accounts ORDER BY name;

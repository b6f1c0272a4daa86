CREATE FUNCTION tidy_email() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
  NEW.email := lower(trim(NEW.email));
  RETURN NEW;
END;
$$;

CREATE TRIGGER tidy_email BEFORE INSERT OR UPDATE OF email ON members
FOR EACH ROW EXECUTE FUNCTION tidy_email();

CREATE FUNCTION keep_history() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO history (loan, event) VALUES (NEW.id, CASE TG_OP WHEN 'INSERT' THEN 'lent' ELSE 'returned' END);
  RETURN NULL;
END;
$$;

CREATE TRIGGER keep_history AFTER INSERT OR UPDATE OF returned ON loans
FOR EACH ROW EXECUTE FUNCTION keep_history();

CREATE FUNCTION late_fee(days_late integer) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  IF days_late <= 0 THEN
    RETURN 0;
  ELSIF days_late > 60 THEN
    RETURN 15;
  END IF;
  RETURN days_late * 0.25;
END;
$$;

CREATE FUNCTION lend(p_member integer, p_book integer, p_day date) RETURNS integer
LANGUAGE plpgsql AS $$
DECLARE
  v_book books;
  v_loan integer;
BEGIN
  IF (SELECT owes FROM members WHERE id = p_member) >= 10 THEN
    RAISE EXCEPTION 'member % must pay their fees first', p_member;
  END IF;
  SELECT * INTO STRICT v_book FROM books WHERE id = p_book FOR UPDATE;
  IF v_book.copies <= (SELECT count(*) FROM loans WHERE book = p_book AND returned IS NULL) THEN
    RAISE EXCEPTION 'every copy of "%" is out', v_book.title USING ERRCODE = 'object_in_use';
  END IF;
  INSERT INTO loans (member, book, due) VALUES (p_member, p_book, p_day + 21) RETURNING id INTO v_loan;
  RETURN v_loan;
END;
$$;

CREATE PROCEDURE take_back(p_loan integer, p_day date)
LANGUAGE plpgsql AS $$
DECLARE
  v_loan loans;
BEGIN
  UPDATE loans SET returned = p_day WHERE id = p_loan AND returned IS NULL RETURNING * INTO v_loan;
  IF NOT FOUND THEN
    RAISE EXCEPTION 'loan % is not open', p_loan USING ERRCODE = 'no_data_found';
  END IF;
  UPDATE members SET owes = owes + late_fee(p_day - v_loan.due) WHERE id = v_loan.member;
END;
$$;

CREATE FUNCTION overdue(p_day date, p_sort_by text DEFAULT 'due') RETURNS TABLE (email text, title text, due date)
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN QUERY EXECUTE format(
    'SELECT m.email, b.title, l.due
       FROM loans l JOIN members m ON m.id = l.member JOIN books b ON b.id = l.book
      WHERE l.returned IS NULL AND l.due < $1
      ORDER BY %I', p_sort_by)
    USING p_day;
END;
$$;

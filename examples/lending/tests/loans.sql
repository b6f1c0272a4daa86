-- Each test starts from these rows, in a fork of its own.
INSERT INTO members (email) VALUES (' Ada@Example.org'), ('grace@example.org');
INSERT INTO books (title, copies) VALUES ('Middlemarch', 1), ('Persuasion', 2);

CREATE PROCEDURE test_a_prompt_return_is_free() LANGUAGE plpgsql AS $$
BEGIN
  CALL take_back(lend(1, 1, '2025-03-01'), '2025-03-22');
  ASSERT (SELECT owes FROM members WHERE id = 1) = 0;
  ASSERT ARRAY(SELECT event FROM history ORDER BY id) = ARRAY['lent', 'returned'];
END;
$$;

CREATE PROCEDURE test_a_late_return_costs_a_quarter_a_day() LANGUAGE plpgsql AS $$
BEGIN
  CALL take_back(lend(1, 1, '2025-03-01'), '2025-03-28');
  ASSERT (SELECT owes FROM members WHERE id = 1) = 1.50, 'six days late';
END;
$$;

CREATE PROCEDURE test_the_last_copy_is_lent_once() LANGUAGE plpgsql AS $$
BEGIN
  PERFORM lend(1, 1, '2025-03-01');
  BEGIN
    PERFORM lend(2, 1, '2025-03-02');
  EXCEPTION WHEN object_in_use THEN
    RETURN;
  END;
  RAISE EXCEPTION 'it was lent twice';
END;
$$;

CREATE PROCEDURE test_overdue_loans_are_listed() LANGUAGE plpgsql AS $$
BEGIN
  PERFORM lend(1, 2, '2025-03-01'), lend(2, 2, '2025-04-01');
  ASSERT ARRAY(SELECT email FROM overdue('2025-04-02')) = ARRAY['ada@example.org'];
END;
$$;

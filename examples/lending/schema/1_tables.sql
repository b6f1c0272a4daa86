-- A library that lends books, charges for late returns and keeps a history.

CREATE TABLE members (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  email text NOT NULL UNIQUE,
  owes numeric(6, 2) NOT NULL DEFAULT 0 CHECK (owes >= 0)
);

CREATE TABLE books (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  title text NOT NULL,
  copies integer NOT NULL CHECK (copies > 0)
);

CREATE TABLE loans (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  member integer NOT NULL REFERENCES members,
  book integer NOT NULL REFERENCES books,
  due date NOT NULL,
  returned date
);

CREATE TABLE history (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  loan integer NOT NULL REFERENCES loans,
  event text NOT NULL
);

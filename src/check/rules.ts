export type Severity = 'error' | 'warning';

/**
 * An error fails in PostgreSQL when it is reached. A warning runs, but is unlikely to do what was
 * meant.
 */
export const RULES = {
  'syntax-error': ['error', 'Text that cannot be parsed.'],
  'else-if': ['error', 'ELSE IF where ELSIF was meant.'],
  'misspelled-keyword': ['error', "Another language's spelling of a keyword, such as ENDIF."],
  'missing-keyword': ['error', 'A missing BEGIN, THEN, LOOP or END.'],
  'missing-semicolon': ['error', 'A statement that does not end with a semicolon.'],
  'at-sign-variable': ['error', 'A variable written as @name.'],
  'wrong-language': ['error', 'A body that is not in the language that its routine declares.'],
  'duplicate-name': ['error', 'Two parameters or variables with one name.'],
  'raise-arguments': ['error', 'A RAISE whose placeholders and values differ in number.'],
  'unknown-table': ['error', 'A table, view, sequence or schema that does not exist.'],
  'unknown-column': ['error', 'A column or variable that does not exist.'],
  'unknown-function': [
    'error',
    'A function, procedure or operator that does not exist for these arguments.',
  ],
  'unknown-type': ['error', 'A type that does not exist.'],
  'unknown-field': ['error', 'A field that a record, NEW or OLD does not have.'],
  'ambiguous-name': [
    'error',
    'A name that could mean two things, such as a variable and a column.',
  ],
  'double-quoted-string': ['error', 'Text in double quotes, which make it a name.'],
  'unassigned-record': ['error', 'A field of a record that has not been given a row.'],
  'type-mismatch': ['error', 'A value that cannot become the type that is needed.'],
  'result-mismatch': ['error', 'A result that does not have the declared shape.'],
  'missing-return': ['error', 'A path that reaches the end of a function without RETURN.'],
  'no-destination': ['error', 'A query whose rows have nowhere to go.'],
  'write-in-stable': ['error', 'A change made by a STABLE or IMMUTABLE function.'],
  'misplaced-statement': [
    'error',
    'A statement that cannot run where it is, such as COMMIT in a function.',
  ],
  'variable-as-name': ['error', 'A variable in place of the name of a table or other object.'],
  'variable-in-utility': [
    'error',
    'A variable in a statement that takes none, such as ALTER TABLE.',
  ],
  'variable-in-execute': ['error', 'A variable named inside the text of an EXECUTE.'],
  'missing-using': ['error', 'An EXECUTE with fewer USING values than its text needs.'],
  'format-string': ['error', 'A format() with a wrong specifier or too few arguments.'],
  'sql-error': ['error', 'Any other error that PostgreSQL would raise.'],
  'sql-injection': ['warning', 'Text that reaches EXECUTE unquoted.'],
  'quoted-twice': ['warning', 'A regclass or a quoted value that is quoted again.'],
  'quoted-parameter': ['warning', 'A parameter in quotes, which make it plain text.'],
  'constant-sort-key': ['warning', 'ORDER BY a variable, which does not sort.'],
  'into-count': ['warning', 'More or fewer columns than there are variables to take them.'],
  'unused-argument': [
    'warning',
    'A value given to USING or format() that the text never refers to.',
  ],
  'unused-variable': ['warning', 'A variable that is never used.'],
  'shadowed-variable': ['warning', 'A declaration that hides a parameter or an outer variable.'],
  'unreachable-code': ['warning', 'A statement that no path leads to.'],
  unsupported: [
    'warning',
    'A statement that pgplume cannot run, so that what it defines is not checked.',
  ],
} as const satisfies Record<string, readonly [Severity, summary: string]>;

export type Rule = keyof typeof RULES;

import type { Rule } from '../rules.js';

/** Errors that have one remedy wherever they arise. The first that matches is used. */
export const REMEDIES: readonly (readonly [message: RegExp, rule: Rule, hint: string])[] = [
  [
    /is not assigned yet$/,
    'unassigned-record',
    'Assign a whole row to it first, or declare it with a row type such as some_table%ROWTYPE.',
  ],
  [/not allowed in a non-volatile function$/, 'write-in-stable', 'Declare the function VOLATILE.'],
  [
    /parameters specified for RAISE$/,
    'raise-arguments',
    'Give one value for each % in the message. Write %% for a percent sign.',
  ],
  [
    /used more than once$|^duplicate declaration/,
    'duplicate-name',
    'Rename one of the two. The columns of RETURNS TABLE count as parameters.',
  ],
  [
    /^RETURN cannot have a parameter in function returning set/,
    'result-mismatch',
    'Write RETURN NEXT to add a row, or RETURN QUERY to add those of a query.',
  ],
  [
    /^RETURN (NEXT )?cannot have a parameter/,
    'result-mismatch',
    'Leave the value out. To give a result, assign it to an OUT parameter or change RETURNS.',
  ],
  [
    /^cannot use RETURN (NEXT|QUERY) in a non-SETOF/,
    'result-mismatch',
    'Declare the function RETURNS SETOF or RETURNS TABLE, or use a plain RETURN.',
  ],
  [
    /^structure of query does not match|^returned r\w+ \w+ does not match|^wrong record type|^return type mismatch/,
    'result-mismatch',
    'Give exactly the declared columns, in order, casting any whose type differs.',
  ],
  [
    /^a column definition list is required/,
    'result-mismatch',
    'Name the columns after the call, as in f() AS t (a integer, b text), or give the function OUT parameters.',
  ],
  [
    /^too few arguments for format/,
    'format-string',
    'Give one argument for each specifier, or use one again by its position, as in %1$I.',
  ],
  [
    /format\(\) type specifier|^format specifies/,
    'format-string',
    'format() knows only %s, %I and %L. Write %% for a percent sign.',
  ],
  [
    /is not a known variable$/,
    'unknown-column',
    'Declare it in a DECLARE section, or correct its name.',
  ],
];

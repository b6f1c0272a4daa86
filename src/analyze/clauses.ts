/** What messages call each part of a statement, and which kinds of expression it may hold. */
interface ClauseRules {
  /** As in `aggregate functions are not allowed in ...`. */
  readonly name: string;
  readonly aggregates?: true;
  /** `true` if window functions are allowed. A string replaces `name` in the refusal. */
  readonly windows?: true | string;
  /** The same for set-returning functions. */
  readonly sets?: true | string;
  /** As in `cannot use subquery in ...`. */
  readonly noSubquery?: string;
  /** As in `cannot use column reference in ...`. */
  readonly noColumns?: string;
}

const OUTPUT = { aggregates: true, windows: true, sets: true } as const;
const IN_WINDOW = 'window definitions';

const RULES = {
  'select list': { name: 'SELECT', ...OUTPUT },
  'ORDER BY': { name: 'ORDER BY', ...OUTPUT },
  'DISTINCT ON': { name: 'DISTINCT ON', ...OUTPUT },
  'GROUP BY': { name: 'GROUP BY', sets: true },
  HAVING: { name: 'HAVING', aggregates: true },
  WHERE: { name: 'WHERE' },
  FILTER: { name: 'FILTER' },
  'JOIN/ON': { name: 'JOIN conditions' },
  'FROM subquery': { name: 'FROM clause of their own query level' },
  'FROM function': { name: 'functions in FROM', sets: true },
  window: { name: IN_WINDOW, aggregates: true, sets: true },
  RANGE: { name: 'window RANGE', windows: IN_WINDOW, sets: IN_WINDOW },
  ROWS: { name: 'window ROWS', windows: IN_WINDOW, sets: IN_WINDOW },
  GROUPS: { name: 'window GROUPS', windows: IN_WINDOW, sets: IN_WINDOW },
  LIMIT: { name: 'LIMIT' },
  OFFSET: { name: 'OFFSET' },
  VALUES: { name: 'VALUES' },
  'single VALUES': { name: 'VALUES', sets: true },
  INSERT: { name: 'INSERT', sets: true },
  UPDATE: { name: 'UPDATE' },
  'MERGE WHEN': { name: 'MERGE WHEN conditions' },
  RETURNING: { name: 'RETURNING' },
  'MERGE RETURNING': { name: 'RETURNING' },
  CYCLE: { name: 'CYCLE' },
  policy: { name: 'policy expressions' },
  DEFAULT: {
    name: 'DEFAULT expressions',
    noSubquery: 'DEFAULT expression',
    noColumns: 'DEFAULT expression',
  },
  'function default': { name: 'DEFAULT expressions', noSubquery: 'DEFAULT expression' },
  check: { name: 'check constraints', noSubquery: 'check constraint' },
  'domain check': { name: 'check constraints', noSubquery: 'check constraint' },
  'index expression': { name: 'index expressions', noSubquery: 'index expression' },
  'index predicate': { name: 'index predicates', noSubquery: 'index predicate' },
  transform: { name: 'transform expressions', noSubquery: 'transform expression' },
  'EXECUTE parameter': { name: 'EXECUTE parameters', noSubquery: 'EXECUTE parameter' },
  'trigger WHEN': { name: 'trigger WHEN conditions', noSubquery: 'trigger WHEN condition' },
  'partition key': { name: 'partition key expressions', noSubquery: 'partition key expression' },
  'partition bound': {
    name: 'partition bound',
    noSubquery: 'partition bound',
    noColumns: 'partition bound expression',
  },
  'CALL argument': { name: 'CALL arguments', noSubquery: 'CALL argument' },
  'COPY WHERE': { name: 'COPY FROM WHERE conditions', noSubquery: 'COPY FROM WHERE condition' },
  generated: { name: 'column generation expressions', noSubquery: 'column generation expression' },
} as const satisfies Record<string, ClauseRules>;

export type Clause = keyof typeof RULES;

export function rulesOf(clause: Clause): ClauseRules {
  return RULES[clause];
}

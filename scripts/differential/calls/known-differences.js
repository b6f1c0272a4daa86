// The differences that docs/sql.md owns up to. They are counted, but do not fail a run.

const isError = (answer) => answer.startsWith('ERROR');
const isSyntaxError = (answer) => answer.startsWith('ERROR 42601');
const HUGE_INTERVAL = /\d{9} (hours|days|years)/;

function isLastDigit({ expected, actual }) {
  const [a, b] = [expected, actual].map((answer) => Number(answer.replace('float8: ', '')));
  return Math.abs(a - b) <= 4 * Number.EPSILON * Math.abs(a);
}

/** Each is a pattern for the built-in's key, and a test of the call and its two answers. */
const KNOWN = [
  [/^(d?cbrt|\|\|\/|l?gamma|erfc?|a?(sin|cos|tan|cot)[dh]?|d?pow(er)?|\^)\(float8/, isLastDigit],
  [
    /^input of (macaddr8?|tid|inet|cidr|\w+_snapshot)$/,
    ({ expected, actual }) => !isError(expected) && actual.startsWith('ERROR 22P02'),
  ],
  [/^(::)?bpchar\(char\)/, ({ sql }) => /'(\\[23]\d\d)?'::/.test(sql)],
  [/^input of regtype$/, ({ expected, actual }) => [expected, actual].every(isSyntaxError)],
  [
    /^substring\(text,text,text/,
    ({ expected, actual }) => isError(expected) && actual === 'text is null',
  ],
  [/^([-+]\(timetz|to_char\(interval)/, ({ sql }) => HUGE_INTERVAL.test(sql)],
  [/^extract\(/, ({ sql }) => /'epoch'.*'294276-/.test(sql)],
  [/^format_type\(/, ({ expected }) => expected.includes('invalid INTERVAL typmod')],
  [/^(to_char\(int4|int[24]_sum\()/, ({ actual }) => actual.startsWith('ERROR 22003')],
  [/^ntile\(/, ({ sql }) => sql.includes('values (0, null')],
];

export function isKnownDifference(outcome) {
  return KNOWN.some(([pattern, matches]) => pattern.test(outcome.key) && matches(outcome));
}

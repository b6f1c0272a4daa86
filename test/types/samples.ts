import { Engine } from '../../src/session/engine.js';
import { Session } from '../../src/session/session.js';
import { loadParser } from '../../src/syntax/parser.js';

/** Texts that each type accepts, extremes included. */
export const SAMPLES = {
  bool: ['t', 'off'],
  int2: ['0', '-1', '2', '32767', '-32768'],
  int4: ['0', '-1', '1', '3', '2147483647', '-2147483648'],
  int8: ['0', '-1', '2', '9007199254740993', '9223372036854775807', '-9223372036854775808'],
  oid: ['0', '23', '1259', '4294967295'],
  float4: ['0', '-1.5', '3e38', 'NaN', '-Infinity'],
  float8: ['-0', '0.5', '2', '1e308', '5e-324', 'NaN', 'Infinity'],
  numeric: ['0', '-1.50', '2', '1e-20', '123456789012345678901234567890.5', 'NaN', 'Infinity'],
  money: ['$1,234.56', '-92233720368547758.08'],
  text: ['', 'a', 'é😀 b', '(a|b)*\\1', '%', 'YYYY-MM-DD HH24', 'day', 'UTC', '9G999D99', 'hex'],
  varchar: ['a '],
  bpchar: ['', 'a  '],
  name: ['postgres', ''],
  char: ['a', '\\377'],
  bytea: ['', '\\x00ff80', 'a\\\\b'],
  bit: ['', '101'],
  varbit: ['', 'x1F'],
  uuid: ['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  inet: ['10.1.2.3/8', '::ffff:1.2.3.4', '0.0.0.0/0'],
  cidr: ['10.0.0.0/8', 'fe80::/10'],
  macaddr: ['08:00:2b:01:02:03'],
  macaddr8: ['08:00:2b:01:02:03:04:05'],
  tid: ['(1,2)'],
  pg_lsn: ['16/B374D848'],
  date: ['2024-02-29', '4714-11-24 BC', '5874897-12-31', 'infinity', 'Jan 8 1999'],
  time: ['00:00', '24:00', '04:05:06.789 PM'],
  timetz: ['04:05+15:59', '24:00-03'],
  timestamp: ['2024-02-29 13:14:15.123456', '294276-12-31 23:59:59', '4714-11-24 BC', '-infinity'],
  timestamptz: [
    '2024-03-10 02:30 America/New_York',
    '1800-01-01T00:00Z',
    '294276-12-31',
    'infinity',
  ],
  interval: [
    '0',
    '1 day -02:03:04.5',
    'P1Y2M3DT4H',
    '178000000 years',
    '-2562047788 hours',
    'infinity',
  ],
  json: ['null', '{"a": [1, {"__proto__": "\\u00e9"}], "a": 2}', '[]', '"x"'],
  jsonb: ['null', '{"a": [1e3, {"__proto__": "\\ud83d\\ude00"}]}', '[1, "a", null]', '1.50'],
  _int4: ['{}', '{1,NULL,-3}', '[-2:-1][0:1]={{1,2},{3,4}}'],
  _text: ['{}', '{"a b","",NULL,"\\"}"}', '{a,0}', '{{a,b},{c,d}}'],
  _float8: ['{}', '{0.5,NaN}', '{1,2,3}'],
  _int8: ['{1,2}'],
  int2vector: ['1 2'],
  oidvector: ['23 25'],
  int4range: ['empty', '(,)', '(1,2147483646]'],
  numrange: ['[1.5,)'],
  daterange: ['[2024-01-01,infinity]'],
  tstzrange: ['["2024-01-01 00:00+01",2025-01-01)'],
  int4multirange: ['{}', '{[1,3),[5,)}'],
  regclass: ['pg_class', '1'],
  regtype: ['double precision[]', 'numeric(3,1)'],
  regprocedure: ['lower(text)'],
  regoperator: ['+(int,int)'],
};

export async function openSession() {
  await loadParser();
  const session = new Session(new Engine({ timeout: 200 }));
  const typeNamed = (name) => session.cx.type(session.cx.catalog.named('type', name)[0].oid);
  return { session, cx: session.cx, typeNamed };
}

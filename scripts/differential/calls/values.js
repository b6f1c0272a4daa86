// The texts that stand for each type in a generated call: edge values, and ordinary ones.

/** A template whose items are parted by ` | ` or by lines. Backslashes are literal. */
export function list({ raw }) {
  return raw[0].trim().split(/ \| |\s*\n\s*/);
}

const SMALL = list`0 | 1 | -1 | 2 | -2 | 3 | 4 | 5 | 7 | 8 | 10 | 12 | 31 | 32 | 64 | -5 | 100 | 255`;
const INT2 = [...SMALL, '32767', '-32768'];
const INT4 = [...INT2, ...list`2147483647 | -2147483648 | 2147483646 | 65536 | 2024 | 128512`];
const FRACTIONS = list`0 | 1 | -1 | 2 | 0.5 | -0.5 | 1.5 | 2.5 | -2.5 | 0.1 | 10 | 30 | 45 | 90 | 180
  -270 | 0.999999 | 1e-7 | 32767.5 | 2147483647.5 | 1e15 | 1e20 | NaN | Infinity | -Infinity`;
const TEXT = [
  ...['', ' ', '  a b  ', 'a\nb\tc\n', 'ab  '],
  ...list`a | b | A | abc | ABC | abcabc | Hello, World | foo bar_baz 1st | a,b,,c | , | 42 | -1.5
    é😀 b | Straße ǆ İı | ΟΔΟΣ σς | 日本語 | é | ﬁÅ① | ～ | 😀 | it's "x" | a\b | \ | % | _ | null | select`,
];
const DATES = list`2024-02-29 | 2023-01-31 | 2000-01-01 | 1999-12-31 | 1970-01-01 | 2021-01-03
  2024-03-10 | 2024-11-03 | 2024-12-30 | 1582-10-10 | 0001-01-01 | 0001-12-31 BC | 0044-03-15 BC
  4714-11-24 BC | 10000-01-01 | 294276-12-31 | infinity | -infinity`;
const TIMES = list`00:00 | 24:00 | 12:00 | 23:59:59.999999 | 04:05:06.789 | 13:30:00.5 | 00:00:00.000001`;
const TIMESTAMPS = [
  ...DATES,
  ...list`2024-02-29 13:14:15.123456 | 2024-03-10 02:30 | 2024-03-09 02:30 | 2024-11-03 01:30
    2024-11-03 06:30+00 | 2024-10-06 02:15 | 1999-12-31 23:59:59.999999 | 1883-11-18 12:00
    0101-06-15 18:30:00.5 BC | 294276-12-31 23:59:59.999999 | 2100-07-01 12:00`,
];
const JSONS = list`null | true | 0 | 1.50 | -1e3 | 2147483648.5 | "a" | "" | "é\n\ud83d\ude00" | [] | {}
  [1, "a", null] | ["a", "b"] | [[1, 2], [3], {"a": null}] | [{"a": 1, "b": "x"}, {"a": 2}] | {"a": 1}
  {"b": 2,  "a": {"b": [1, 2, {"c": null}]}, "abc": null} | {"a": 1, "a": "2"} | {"": [], "0": {}}
  {"a": "x", "b": [true]} | [1] | {"__proto__": 1, "é": 1E+2}`;
const BITS = [
  '',
  ...list`0 | 1 | 101 | 010 | 11111111 | 100000001 | xDEADBEEF | x8000000000000001`,
];
const NETWORKS = list`10.0.0.0/8 | 192.168.1.0/24 | 0.0.0.0/0 | 255.255.255.255 | 10.1.2.3 | ::/0 | ::1
  fe80::/10 | 2001:db8::/32 | ::ffff:1.2.3.4 | 1:0:0:2:0:0:0:3 | 128.0.0.0/1`;
const WHOLE_RANGES = list`empty | (,) | [1,5) | [5,10] | (,3] | (3,) | [2,3) | [-5,1) | (1,2147483646]`;
const TIME_RANGES = list`empty | (,) | [2024-01-01,2024-03-10) | [2024-03-10,2025-01-01] | (,2024-02-29]
  [2024-01-01,infinity] | (-infinity,2000-01-01) | [2024-02-29,2024-02-29]`;
const WHOLE_MULTIRANGES = list`{} | {(,)} | {[1,3),[5,)} | {[1,2],[3,5)} | {(,0),[2,3),[8,10]} | {[3,5)}`;
const TIME_MULTIRANGES = list`{} | {(,)} | {[2024-01-01,2024-02-01),[2024-03-10,)} | {(,2024-02-29]}`;
const SNAPSHOTS = list`10:20:10,14,15 | 3:3: | 1:100:31`;

export const EDGES = {
  bool: ['t', 'f'],
  int2: INT2,
  int4: INT4,
  int8: [
    ...INT4,
    ...list`4294967296 | 9007199254740991 | 9007199254740993 | -9007199254740992 | 3037000500
      9223372036854775807 | -9223372036854775808`,
  ],
  float4: [...FRACTIONS, ...list`-0 | 3.4028235e38 | 1e-45 | 16777216 | 1.17549435e-38`],
  float8: [
    ...FRACTIONS,
    ...list`-0 | 1.7976931348623157e308 | -1e308 | 5e-324 | 1e-300 | 9223372036854775808 | 710 | -745`,
  ],
  numeric: [
    ...FRACTIONS,
    ...list`0.000 | -1.50 | 1.000 | 1e-20 | 9999.9999 | 9223372036854775807.5 | -9223372036854775808
      123456789012345678901234567890.123456789 | 1e100 | 0.00005`,
  ],
  money: list`0 | 0.01 | -0.05 | $1,234.56 | 1000000 | 92233720368547758.07 | -92233720368547758.08`,
  text: TEXT,
  varchar: TEXT,
  bpchar: TEXT,
  citext: TEXT,
  name: [...TEXT, 'é'.repeat(40)],
  char: ['', ' ', ...list`a | A | 1 | \377 | \200`],
  bytea: [
    '',
    ...list`\x00 | \x00ff80 | abc | a\\b | b | \xc3a9 | \xe9 | % | \x8000000000000000 | \xffff`,
  ],
  bit: BITS,
  varbit: BITS,
  uuid: list`a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 | 00000000-0000-0000-0000-000000000000
    ffffffff-ffff-ffff-ffff-ffffffffffff | 017f22e2-79b0-7cc3-98c4-dc0c0c07398f
    c232ab00-9414-11ec-b3c8-9f6bdeced846`,
  inet: [...NETWORKS, ...list`10.1.2.3/8 | 192.168.1.255/25 | 2001:db8::ff/64 | ::1.2.3.4/100`],
  cidr: NETWORKS,
  macaddr: list`08:00:2b:01:02:03 | ff-ff-ff-ff-ff-ff | 0000.0000.0000`,
  macaddr8: list`08:00:2b:01:02:03:04:05 | 08:00:2b:01:02:03 | ffffffffffffffff`,
  oid: list`0 | 23 | 25 | 1043 | 1700 | 1186 | 1007 | 2147483648 | 4294967295`,
  oidvector: ['', '23 25', '23', '4294967295'],
  xid: list`0 | 3 | 4294967295`,
  xid8: list`0 | 14 | 16 | 18446744073709551615`,
  cid: list`0 | 4294967295`,
  tid: list`(0,0) | (1,2) | (4294967295,65535)`,
  pg_lsn: list`0/0 | 0/1 | 16/B374D848 | FFFFFFFF/FFFFFFFF`,
  pg_snapshot: SNAPSHOTS,
  txid_snapshot: SNAPSHOTS,
  date: [...DATES, '5874897-12-31'],
  time: TIMES,
  timetz: list`00:00+00 | 24:00-15:59 | 04:05:06.789+15:59 | 12:00+05:30 | 06:30+00 | 23:59:59.999999-08`,
  timestamp: TIMESTAMPS,
  timestamptz: TIMESTAMPS,
  interval: list`0 | 1 day | 24 hours | -1 day | 1 mon | 30 days | -1 mon 1 day | 1 day -02:03:04.5
    P1Y2M3DT4H5M6.789S | 15 min | 1 us | -13 mons -45 days -100:00:00.5 | 1.5 weeks | 1000 years
    178000000 years | 2147483647 days | -2147483648 days | -2562047788 hours | infinity | -infinity`,
  json: JSONS,
  jsonb: JSONS,
  hstore: [
    '',
    ...list`a=>1 | a=>1, b=>NULL, abc=>"x y" | ""=>"", é=>"\"" | b=>t, c=>1.5e3, d=>007`,
  ],
  int4range: WHOLE_RANGES,
  int8range: WHOLE_RANGES,
  numrange: [...WHOLE_RANGES, ...list`[1.5,1.50] | (0.1,Infinity] | [1.0,NaN)`],
  daterange: TIME_RANGES,
  tsrange: TIME_RANGES,
  tstzrange: TIME_RANGES,
  int4multirange: WHOLE_MULTIRANGES,
  int8multirange: WHOLE_MULTIRANGES,
  nummultirange: WHOLE_MULTIRANGES,
  datemultirange: TIME_MULTIRANGES,
  tsmultirange: TIME_MULTIRANGES,
  tstzmultirange: TIME_MULTIRANGES,
  regtype: list`int | double precision[] | varchar(3) | "char" | timestamptz`,
  mood: list`sad | ok | happy`,
  pair: list`(1,a) | (1,) | (,) | (2,"x ""y") | (-1,"")`,
};

function decimal({ below }, digits, scale) {
  const sign = below(4) === 0 ? '-' : '';
  return `${sign}${below(10 ** (1 + below(digits)))}e-${below(scale + 1)}`;
}

function day({ below }) {
  return `${1900 + below(150)}-${1 + below(12)}-${1 + below(28)}`;
}

function clock({ below }) {
  return `${below(24)}:${below(60)}:${below(60)}.${below(1000)}`;
}

function moment(dice) {
  return `${day(dice)} ${clock(dice)}`;
}

/** Makers of ordinary values, for the types that have too many to list. */
export const ORDINARY = {
  int2: ({ below }) => `${below(9) - 2}`,
  int4: ({ below }) => `${below(9) - 2}`,
  int8: ({ below }) => `${below(10 ** below(10)) - 2}`,
  float4: (dice) => decimal(dice, 5, 4),
  float8: (dice) => decimal(dice, 6, 5),
  numeric: (dice) => decimal(dice, 8, 6),
  money: ({ below }) => `${below(100000) / 100}`,
  date: day,
  time: clock,
  timestamp: moment,
  timestamptz: moment,
  interval: (dice) => `${dice.below(40) - 10} mons ${dice.below(80) - 20} days ${clock(dice)}`,
};

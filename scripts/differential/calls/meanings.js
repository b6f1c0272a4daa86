// Arguments that mean something to one function, which a type's own values would hardly ever hit.
import { list } from './values.js';

const oneOf = (texts) => (dice) => dice.pick(texts);
const severalOf =
  (texts, most, separators = ['']) =>
  (dice) =>
    dice.some(1, most, () => dice.pick(texts)).join(dice.pick(separators));

const unit =
  oneOf(list`microseconds | milliseconds | second | minute | hour | day | week | month | quarter
  year | decade | century | millennium | epoch | dow | isodow | doy | isoyear | julian | timezone
  timezone_hour | timezone_minute | YEARS | ms | mon | fortnight`);
const zone =
  oneOf(list`UTC | America/New_York | europe/london | Australia/Lord_Howe | Asia/Kathmandu
  Pacific/Apia | EST | PDT | MSK | CET | UTC+3 | -05:30 | +2 | EST5EDT | Etc/GMT-14 | Nowhere/Land`);
const datePicture = severalOf(
  list`YYYY | YYY | YY | Y,YYY | IYYY | IY | MM | Mon | MONTH | month | RM | DD | DDD | IDDD | D | ID | Day | DY
    W | WW | IW | CC | J | Q | HH | HH24 | MI | SS | MS | US | FF1 | FF4 | SSSS | AM | p.m. | BC | a.d. | TZ | tz
    TZH | TZM | OF | FMDD | FMMonth | DDth | YYYYTH | FMHH12 | TMDay | FX | "at" | FMYYYY`,
  4,
  [' ', '-', ':', ''],
);
const usualDatePicture =
  oneOf(list`YYYY-MM-DD | YYYY-MM-DD HH24:MI:SS | YYYYMMDD | DD Mon YYYY | MM/DD/YY
  YYYY-MM-DD"T"HH24:MI:SS.USOF | HH12:MI AM | IYYY-IW-ID | YYYY DDD | FMMonth DDth, YYYY | YYYY-MM-DD BC`);
const anyDatePicture = (dice) => dice.pick([datePicture, usualDatePicture])(dice);
const dateText =
  oneOf(list`2024-02-29 | 2023-02-29 | 2024-03-10 02:30:00 | 20240105 | 5 Jan 2024 | 12/31/69
  2024-01-05T10:20:30.123456+05:30 | 11:30 PM | 2020-53-7 | 2024 366 | March 3rd, 2021 | 0044-03-15 BC
  12 | 1 2 3 | 10:11:12 | -5 | 2024 | 0 | 07-04`);
const digitsPicture =
  oneOf(list`9 | 999 | 0999 | 9,999,999 | 9G999D99 | 990.00 | 999.999 | .99 | 99V99 | 0.0
  99999999999999999999.9999 | 9.99EEEE | RN | rn | 9 9 9 | 90.`);
const numberPicture = (dice) =>
  dice.pick(['', '', '', 'FM', 'FM', 'S', 'MI', 'SG', 'PL', 'L', 'FMS', 'B', '"n="', '$']) +
  digitsPicture(dice) +
  dice.pick(['', '', '', '', '', 'S', 'MI', 'PR', 'TH', 'th', 'PL', '%', 'L']);
const numberText = oneOf(
  list`1 | -12 | 1,234.56 | 12.5- | <12> | $1,000 | +007 | .5 | XIV | 1 2 3 | 12th | abc`,
);
const regex = severalOf(
  list`a | b | . | .* | .+? | \w+ | \s* | \d | (a|b) | (b)? | (.) | (\w)\1 | [a-c]+ | [^a] | [[:upper:]] | ^ | $ | \m | \y
    (?=b) | (?<!a) | (?:ab)* | c{0,2} | () | é | 😀 | , | |a | ( | * | (?i) | \W | (a*)+ | \n`,
  3,
);
const regexFlags = oneOf(['', ...list`g | i | gi | n | x | c | s | w | p | q | b | e | m | z`]);
const replacement = oneOf(['', ...list`X | <\&> | \1\2 | \\ | \0$1$& | é\ | \x`]);
const like = severalOf(list`% | % | _ | a | b | A | c | \% | \ | é | ß | 😀`, 4);
const similar = severalOf(
  list`% | _ | a | b | (a|b) | c* | [a-c] | + | \" | #" | . | {2} | \ | [^%]`,
  4,
);
const escape = oneOf(['', '\\', '#', 'é', 'ab']);
const encoding = oneOf(
  list`UTF8 | utf-8 | LATIN1 | WIN1252 | SQL_ASCII | ISO_8859_5 | LATIN9 | nonesuch`,
);
const algorithm = oneOf(list`md5 | sha1 | sha224 | SHA256 | sha384 | sha512 | nonesuch`);
const typeName =
  oneOf(list`int | numeric(4,1) | varchar(2) | bool | date | int[] | jsonb | uuid | interval day
  timestamp(2) with time zone | pg_catalog.text | "char" | bit(3) | nonesuch | float(10) | a b`);
const path =
  oneOf(list`{} | {a} | {a,b} | {a,b,0} | {a,b,-1,c} | {0} | {-1} | {0,1} | {9} | {-9} | {z,y} | {NULL}
  {b,5} | {2,a} | {""} | {{a,b},{c,d}}`);
const key = oneOf(['', ...list`a | b | abc | é | 0 | z`]);
const modest = oneOf(list`0 | 1 | 2 | 3 | 5 | 12 | 25 | -1 | -2147483648`);
const shape = oneOf(list`{} | {0} | {2} | {2,3} | {-1} | {1,NULL} | {{1}} | {1,1,1,1,1,1,1}`);
const calendar = oneOf(
  list`0 | 1 | 2 | 3 | 10 | 11 | 12 | 1 | 2 | 13 | 24 | 29 | 59 | -44 | 2024 | 2147483647`,
);

/** The first entry that matches `name(types)` gives makers of text, by the argument's position. */
export const MEANINGS = [
  [/^(date_part|extract|date_trunc)\(/, [unit, null, zone]],
  [/^timezone\(text/, [zone]],
  [/^date_(add|subtract)\(/, [null, null, zone]],
  [/^make_(date|timestamp|timestamptz)\(/, [...Array(5).fill(calendar), null, zone]],
  [/^to_char\((time|interval)/, [null, anyDatePicture]],
  [/^to_char\(/, [null, numberPicture]],
  [/^to_(date|timestamp)\(text/, [dateText, anyDatePicture]],
  [/^to_number\(/, [numberText, numberPicture]],
  [/^regexp_replace\(\w+,\w+,\w+,int4/, [null, regex, replacement, null, null, regexFlags]],
  [/^regexp_replace\(/, [null, regex, replacement, regexFlags]],
  [/^regexp_count\(/, [null, regex, null, regexFlags]],
  [/^regexp_instr\(/, [null, regex, null, null, oneOf(['0', '1']), regexFlags]],
  [/^regexp_substr\(/, [null, regex, null, null, regexFlags]],
  [
    /^regexp_|regex(eq|ne)\(|^!?~\*?\(\w+,(ci)?text|^substring\(text,text\)/,
    [null, regex, regexFlags],
  ],
  [/^substring\(text,text,text/, [null, similar, escape]],
  [/^similar_(to_)?escape\(/, [similar, escape]],
  [/^like_escape\(text/, [like, escape]],
  [/(like|^!?~~\*?)\(\w+,(ci)?text/, [null, like]],
  [
    /^format\(/,
    [severalOf(list`%s | %I | %L | %% | %2$s | %1$L | %5s | %-5s | é | % | %d | %0$s`, 3)],
  ],
  [/^(en|de)code\(/, [null, oneOf(list`hex | base64 | escape | HEX | nonesuch`)]],
  [/^(convert(_from|_to)?\(|length\(bytea,)/, [null, encoding, encoding]],
  [/^pg_char_to_encoding\(/, [encoding]],
  [/^(normalize|is_normalized)\(/, [null, oneOf(list`NFC | NFD | NFKC | nfkd | x`)]],
  [
    /^unistr\(/,
    [severalOf(list`a | \0061 | \+01F600 | \u00e9 | \U0001F600 | \d83d | \de00 | \\ | \0`, 3)],
  ],
  [/^parse_ident\(/, [severalOf(list`a | B | "X y" | . | . | "" | é | 1 | () | "a""b"`, 4)]],
  [
    /^pg_size_bytes\(/,
    [severalOf(list`1 | -1.5 | 1e3 | kB | MB | bytes | pb | B | .`, 2, ['', ' '])],
  ],
  [/^digest\(/, [null, algorithm]],
  [/^hmac\(/, [null, null, algorithm]],
  [/^crypt\(/, [null, oneOf(['$2a$04$abcdefghijklmnopqrstuu', '$2a$04$short'])]],
  [/^pg_input_/, [null, typeName]],
  [/^to_regtype(mod)?\(/, [typeName]],
  [/^format_type\(/, [null, oneOf(list`-1 | 4 | 14 | 655366`)]],
  [
    /^jsonb_set_lax/,
    [null, path, null, null, oneOf(list`raise_exception | delete_key | return_target | x`)],
  ],
  [/\((jsonb?|hstore),_text/, [null, path]],
  [/\((jsonb?|hstore),text/, [null, key]],
  // With large numbers these allocate gigabytes, or run for minutes.
  [/^(repeat|lpad|rpad)\(/, [null, modest]],
  [/^factorial\(/, [modest]],
  [/^array_fill\(/, [null, shape, shape]],
];

import { fn, type Family } from '../../builtins/declare.js';

export const UTF8_ENCODING = 6;

/**
 * PostgreSQL's encodings, in order of their numbers. After a colon comes the most bytes that a
 * character takes, where that is more than one.
 */
const ENCODINGS = `SQL_ASCII EUC_JP:3 EUC_CN:3 EUC_KR:3 EUC_TW:4 EUC_JIS_2004:3 UTF8:4 MULE_INTERNAL:4 LATIN1 LATIN2 LATIN3 LATIN4
  LATIN5 LATIN6 LATIN7 LATIN8 LATIN9 LATIN10 WIN1256 WIN1258 WIN866 WIN874 KOI8R WIN1251 WIN1252 ISO_8859_5 ISO_8859_6
  ISO_8859_7 ISO_8859_8 WIN1250 WIN1253 WIN1254 WIN1255 WIN1257 KOI8U SJIS:2 BIG5:2 GBK:2 UHC:2 GB18030:4 JOHAB:3
  SHIFT_JIS_2004:2`;

function encodings(): { name: string; width: number }[] {
  return ENCODINGS.split(/\s+/)
    .map((item) => item.split(':'))
    .map(([name, width = 1]) => ({ name, width: Number(width) }));
}

function encodingNumber(text: string): number {
  const simplified = (name: string): string =>
    name
      .replace(/[^a-z\d]/gi, '')
      .toUpperCase()
      .replace('UNICODE', 'UTF8');
  return encodings().findIndex(({ name }) => simplified(name) === simplified(text));
}

export const encodingFunctions: Family = () => [
  ['getdatabaseencoding', 'pg_client_encoding'].map((name) =>
    fn(`${name}() name stable`, () => 'UTF8'),
  ),
  fn('pg_encoding_to_char(int4) name stable', (number: number) => encodings()[number]?.name ?? ''),
  fn('pg_char_to_encoding(name) int4 stable', encodingNumber),
  fn('pg_encoding_max_length(int4) int4', (number: number) => encodings()[number]?.width ?? null),
];

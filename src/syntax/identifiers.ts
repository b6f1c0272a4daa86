import { byteLength, isAscii, offsetAtByte } from './positions.js';

const words = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

export const RESERVED_KEYWORDS = words(`
  all analyse analyze and any array as asc asymmetric both case cast check collate column constraint create
  current_catalog current_date current_role current_time current_timestamp current_user default deferrable desc
  distinct do else end except false fetch for foreign from grant group having in initially intersect into lateral
  leading limit localtime localtimestamp not null offset on only or order placing primary references returning
  select session_user some symmetric system_user table then to trailing true union unique user using variadic when
  where window with`);

/** These can name a column but not a function or type. */
export const COLUMN_NAME_KEYWORDS = words(`
  between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout int
  integer interval json json_array json_arrayagg json_exists json_object json_objectagg json_query json_scalar
  json_serialize json_table json_value least merge_action national nchar none normalize nullif numeric out overlay
  position precision real row setof smallint substring time timestamp treat trim values varchar xmlattributes
  xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable`);

/** These can name a function or type but not a column. */
export const FUNCTION_NAME_KEYWORDS = words(`
  authorization binary collation concurrently cross current_schema freeze full ilike inner is isnull join left
  like natural notnull outer overlaps right similar tablesample verbose`);

export const MAX_IDENTIFIER_BYTES = 63;

export function quoteIdentifier(name: string): string {
  const isKeyword =
    RESERVED_KEYWORDS.has(name) ||
    COLUMN_NAME_KEYWORDS.has(name) ||
    FUNCTION_NAME_KEYWORDS.has(name);
  return /^[a-z_][a-z0-9_]*$/.test(name) && !isKeyword ? name : `"${name.replaceAll('"', '""')}"`;
}

export function quoteLiteral(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
}

/** Only ASCII letters fold, as in a UTF-8 database. */
export function foldIdentifier(name: string): string {
  if (isAscii(name)) return name.toLowerCase();
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The longest prefix of whole characters that fits in `bytes`. */
export function truncateIdentifier(name: string, bytes = MAX_IDENTIFIER_BYTES): string {
  if (name.length * 3 <= bytes || byteLength(name) <= bytes) return name;
  const cut = Array.from(name.slice(0, offsetAtByte(name, bytes)));
  if (byteLength(cut.join('')) > bytes) cut.pop();
  return cut.join('');
}

const listItem = (separator: string): RegExp =>
  new RegExp(
    `\\s*(?:"((?:[^"]|"")*)"|([^\\s"${separator}][^\\s${separator}]*))\\s*([${separator}]|$)`,
    'y',
  );
const LIST_ITEMS = { '.': listItem('.'), ',': listItem(',') };

/** Splits `a."B".c` or `a, "B"` into folded names. Returns `undefined` for malformed text. */
export function splitIdentifiers(text: string, separator: '.' | ','): string[] | undefined {
  if (text.trim() === '') return [];
  const item = LIST_ITEMS[separator];
  item.lastIndex = 0;
  const names: string[] = [];
  for (let match = item.exec(text); match; match = item.exec(text)) {
    names.push(truncateIdentifier(match[1]?.replaceAll('""', '"') ?? foldIdentifier(match[2])));
    if (match[3] === '') return names;
  }
  return undefined;
}

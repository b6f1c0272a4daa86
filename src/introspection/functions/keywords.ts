import { fn, type Family } from '../../builtins/declare.js';
import {
  COLUMN_NAME_KEYWORDS,
  FUNCTION_NAME_KEYWORDS,
  RESERVED_KEYWORDS,
} from '../../syntax/identifiers.js';
import type { Row } from '../../types/value.js';

const UNRESERVED_KEYWORDS = `
  abort absent absolute access action add admin after aggregate also alter always asensitive assertion assignment at
  atomic attach attribute backward before begin breadth by cache call called cascade cascaded catalog chain
  characteristics checkpoint class close cluster columns comment comments commit committed compression conditional
  configuration conflict connection constraints content continue conversion copy cost csv cube current cursor cycle
  data database day deallocate declare defaults deferred definer delete delimiter delimiters depends depth detach
  dictionary disable discard document domain double drop each empty enable encoding encrypted enforced enum error
  escape event exclude excluding exclusive execute explain expression extension external family filter finalize first
  following force format forward function functions generated global granted groups handler header hold hour identity
  if immediate immutable implicit import include including increment indent index indexes inherit inherits inline
  input insensitive insert instead invoker isolation keep key keys label language large last leakproof level listen
  load local location lock locked logged mapping match matched materialized maxvalue merge method minute minvalue
  mode month move name names nested new next nfc nfd nfkc nfkd no normalized nothing notify nowait nulls object
  objects of off oids old omit operator option options ordinality others over overriding owned owner parallel
  parameter parser partial partition passing password path period plan plans policy preceding prepare prepared
  preserve prior privileges procedural procedure procedures program publication quote quotes range read reassign
  recursive ref referencing refresh reindex relative release rename repeatable replace replica reset restart restrict
  return returns revoke role rollback rollup routine routines rows rule savepoint scalar schema schemas scroll search
  second security sequence sequences serializable server session set sets share show simple skip snapshot source sql
  stable standalone start statement statistics stdin stdout storage stored strict string strip subscription support
  sysid system tables tablespace target temp template temporary text ties transaction transform trigger truncate
  trusted type types uescape unbounded uncommitted unconditional unencrypted unknown unlisten unlogged until update
  vacuum valid validate validator value varying version view views virtual volatile whitespace within without work
  wrapper write xml year yes zone`;

/** The keywords that can name an output column only after AS. */
const NO_BARE_LABELS = `
  array as char character create day except fetch filter for from grant group having hour intersect into isnull limit
  minute month notnull offset on order over overlaps precision returning second to union varying where window with
  within without year`;

function keywordRows(): Row[] {
  const categories = [
    ['U', 'unreserved', UNRESERVED_KEYWORDS.trim().split(/\s+/)],
    ['C', 'unreserved (cannot be function or type name)', COLUMN_NAME_KEYWORDS],
    ['T', 'reserved (can be function or type name)', FUNCTION_NAME_KEYWORDS],
    ['R', 'reserved', RESERVED_KEYWORDS],
  ] as const;
  const needsAs = new Set(NO_BARE_LABELS.split(/\s+/));
  return categories
    .flatMap(([code, meaning, words]) =>
      [...words].map((word) => {
        const isBare = !needsAs.has(word);
        return [word, code, isBare, meaning, isBare ? 'can be bare label' : 'requires AS'] as const;
      }),
    )
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

export const keywordFunctions: Family = () => [
  fn(
    'pg_get_keywords(out word text, out catcode char, out barelabel bool, out catdesc text, out baredesc text) setof record stable',
    keywordRows,
  ),
];

// Lists the built-ins that can be called with generated arguments.

export const SETUP = `
  create extension citext; create extension hstore; create extension pg_trgm;
  create extension pgcrypto; create extension unaccent; create extension "uuid-ossp";
  create type mood as enum ('sad', 'ok', 'happy');
  create type pair as (a int, b text);`;

const TYPE_NAMES = 'select oid::text, typname::text from pg_type';
const ROUTINES = `
  select proname::text, proargtypes::text, prokind::text, (provariadic <> 0)::text,
    pronargdefaults::text, (oid in (select oprcode::oid from pg_operator))::text
  from pg_proc where provolatile <> 'v' and pronamespace <> 'information_schema'::regnamespace`;
const OPERATORS =
  "select oprname::text, concat_ws(' ', nullif(oprleft, 0), oprright) from pg_operator";
const CASTS = 'select castsource::text, casttarget::text from pg_cast';

/** Volatile functions are left out too, which covers the server's files and other sessions. */
const LEFT_OUT = [
  // They read the clock.
  /^(now|(statement|transaction)_timestamp)\(|^age\(\w+\)/,
  // They describe the server, the session or its transaction.
  /^(version|unicode_version|system_user|current_setting|inet_(client|server)_\w+|txid_current\w*)\(/,
  // They look objects up by OID, or describe the server. The exceptions only compute.
  /^pg_(?!lsn|size_|input_|typeof|char_to|encoding_|snapshot_|visible_in|wal_lsn_diff|collation_for)/,
  /^(has_\w+|\w+_description|row_security_active|acldefault|makeaclitem|hashenum\w*)\(/,
  /^to_reg(?!type)|^regclass\(/,
  // They trust a type modifier that only the parser should make. Casts reach them.
  /^(bit|varbit|bpchar|varchar|numeric|interval|time|timetz|timestamp|timestamptz)\(\w+,int4/,
  // PostgreSQL crashes on a null variadic array.
  /^satisfies_hash_partition\(/,
  // They trust an array to be an aggregate's state. The aggregates reach them.
  /^(float[48]|int[248]|int2int4)_\w+\(_/,
  // pgplume refuses these features as a whole: text search, XML, geometry and encryption.
  /to_ts(vector|query)\(|^xml|^point\(|^to_ascii\(text,/,
  /^(pgp_\w+|(en|de)crypt(_iv)?|(de)?armor)\(/,
];

/** `ask` gives a query's rows as arrays. A built-in's `key` is the same on any server. */
export async function builtInsOf(ask) {
  const names = new Map(await ask(TYPE_NAMES));
  const described = (kind, name, oids, more) => {
    const types = oids === '' ? [] : oids.split(' ').map((oid) => names.get(oid));
    return { kind, name, types, key: `${name}(${types})`, ...more };
  };
  const kinds = { f: 'function', a: 'aggregate', w: 'window' };
  return [
    ...(await ask(ROUTINES)).map(([name, oids, kind, isVariadic, defaults, hasOperator]) =>
      described(kinds[kind], name, oids, {
        isVariadic: isVariadic === 'true',
        defaults: Number(defaults),
        hasOperator: hasOperator === 'true',
      }),
    ),
    ...(await ask(OPERATORS)).map(([name, oids]) => described('operator', name, oids)),
    ...(await ask(CASTS)).map(([source, target]) =>
      described('cast', `::${names.get(target)}`, source, { target: names.get(target) }),
    ),
  ].filter(({ key }) => !LEFT_OUT.some((pattern) => pattern.test(key)));
}

import type { Native } from '../../catalog/native.js';
import { SqlError } from '../../errors/sql-error.js';
import { kindOf, type Jsonb } from '../../types/json/jsonb.js';
import { parseJson, type JsonBuilder, type JsonKind } from '../../types/json/parser.js';
import type { Type } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, type Declarations, type Family } from '../declare.js';
import { arrayBuilder, duplicateKey, objectBuilder, type BuildOptions } from './construction.js';
import { JSON_READER } from './readers.js';
import { JSON_WRITER, JSONB_WRITER, type Writer } from './writers.js';

export type JsonItemType = 'any' | 'object' | 'array' | 'scalar';

const UNIQUE_KEYS: JsonBuilder<JsonKind> = {
  scalar: (kind) => kind,
  array: () => 'array',
  object(keys) {
    if (new Set(keys).size < keys.length) throw duplicateKey();
    return 'object';
  },
};

function isOfType(kind: JsonKind, wanted: JsonItemType): boolean {
  return wanted === 'any' || wanted === (kind === 'object' || kind === 'array' ? kind : 'scalar');
}

function isJson(text: string, wanted: JsonItemType, uniqueKeys: boolean): boolean {
  try {
    return isOfType(
      uniqueKeys ? parseJson(text, UNIQUE_KEYS) : JSON_READER.open(text as never, false).kind,
      wanted,
    );
  } catch (error) {
    if (error instanceof SqlError && error.code.startsWith('22')) return false;
    throw error;
  }
}

/** The first two arguments are constants that say ABSENT ON NULL and WITH UNIQUE KEYS. */
function withOptions<T>(
  builderFor: (
    types: readonly Type[],
    options: BuildOptions,
  ) => (cx: Context, values: readonly Value[]) => T,
): Native {
  return generic(({ argumentTypes, constantAt }) => {
    const build = builderFor(argumentTypes.slice(2), {
      skipsNulls: constantAt(0) === true,
      uniqueKeys: constantAt(1) === true,
    });
    return contextual((cx, ...args: Value[]) => build(cx, args.slice(2)));
  });
}

function constructors<T>(writer: Writer<T>): Declarations {
  const signature = (what: string): string =>
    `sql_${writer.name}_${what}(bool, variadic any) ${writer.name} stable nonstrict`;
  return [
    fn(
      signature('object'),
      withOptions((types, options) => objectBuilder(writer, types, options)),
    ),
    fn(
      signature('array'),
      withOptions((types, options) => arrayBuilder(writer, types, options)),
    ),
  ];
}

/** What SQL/JSON's syntax calls where PostgreSQL has no function to do the work. */
export const sqlJsonSyntax: Family = () => [
  constructors(JSON_WRITER),
  constructors(JSONB_WRITER),
  fn('sql_is_json(text, text, bool) bool', isJson),
  fn('sql_is_jsonb(jsonb, text, bool) bool', (value: Jsonb, wanted: JsonItemType) =>
    isOfType(kindOf(value), wanted),
  ),
  fn('sql_json_unique(text) json', (text: string) => {
    parseJson(text, UNIQUE_KEYS);
    return text;
  }),
];

import { TYPE } from '../types/oids.js';
import { baseOf, type Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { Namespace } from './namespace.js';

/** Every index is kept the same way. A method only decides which definitions are accepted. */
export interface IndexMethod {
  readonly unique?: boolean;
  readonly ordered?: boolean;
  readonly multicolumn?: boolean;
  readonly include?: boolean;
  readonly exclusion?: boolean;
  /** Whether it has a default operator class for a type. */
  handles(type: Type): boolean;
  /**
   * Its classes other than those named after the types that it handles, with the names of the types
   * they take.
   */
  readonly classes?: ReadonlyMap<string, string>;
}

export const isRange = ({ kind }: Type): boolean => kind === 'range' || kind === 'multirange';
const isContainer = (type: Type): boolean =>
  type.kind === 'array' || type.kind === 'composite' || isRange(type);
const isNetwork = ({ oid }: Type): boolean => oid === TYPE.inet || oid === TYPE.cidr;

const isTextSearch = ({ name }: Type): boolean => name === 'tsvector' || name === 'tsquery';

const TEXT_CLASSES: readonly (readonly [string, string])[] = [
  ['text_pattern_ops', 'text'],
  ['varchar_pattern_ops', 'text'],
  ['bpchar_pattern_ops', 'bpchar'],
  ['citext_pattern_ops', 'citext'],
  ['varchar_ops', 'text'],
  ['cidr_ops', 'inet'],
];

export const INDEX_METHODS: ReadonlyMap<string, IndexMethod> = new Map<string, IndexMethod>([
  [
    'btree',
    {
      unique: true,
      ordered: true,
      multicolumn: true,
      include: true,
      exclusion: true,
      handles: (type) => !!type.compare || isContainer(type) || isTextSearch(type),
      classes: new Map([...TEXT_CLASSES, ['record_image_ops', 'record']]),
    },
  ],
  [
    'hash',
    {
      exclusion: true,
      handles: (type) =>
        (!!type.key && type.category !== 'V' && type.oid !== TYPE.money) || isContainer(type),
      classes: new Map(TEXT_CLASSES),
    },
  ],
  [
    'gist',
    {
      multicolumn: true,
      include: true,
      exclusion: true,
      handles: (type) =>
        isRange(type) ||
        isTextSearch(type) ||
        ['hstore', 'point', 'box', 'polygon', 'circle'].includes(type.name),
      classes: new Map([
        ['inet_ops', 'inet'],
        ['gist_hstore_ops', 'hstore'],
        ['gist_trgm_ops', 'text'],
      ]),
    },
  ],
  [
    'spgist',
    {
      include: true,
      exclusion: true,
      handles: (type) =>
        type.kind === 'range' ||
        isNetwork(type) ||
        indexedType(type.oid) === TYPE.text ||
        ['point', 'box', 'polygon'].includes(type.name),
      classes: new Map([['kd_point_ops', 'point']]),
    },
  ],
  [
    'gin',
    {
      multicolumn: true,
      handles: (type) =>
        type.kind === 'array' || ['jsonb', 'hstore', 'tsvector'].includes(type.name),
      classes: new Map([
        ['jsonb_path_ops', 'jsonb'],
        ['gin_hstore_ops', 'hstore'],
        ['gin_trgm_ops', 'text'],
      ]),
    },
  ],
  [
    'brin',
    {
      multicolumn: true,
      handles: (type) =>
        type.kind === 'range' || type.name === 'box' || (isScalar(type) && type.oid !== TYPE.bool),
    },
  ],
]);

export function isScalar(type: Type): boolean {
  return (
    (type.kind === 'base' || type.kind === 'enum') && !!type.compare && type.oid !== TYPE.jsonb
  );
}

/** Some types are indexed as another that has the same representation. */
export function indexedType(type: Oid): Oid {
  return type === TYPE.varchar ? TYPE.text : type === TYPE.cidr ? TYPE.inet : type;
}

/** The word that the names of a type's operator classes begin with. */
export function classStem(cx: Namespace, type: Type): string {
  return type.kind === 'base'
    ? cx.catalog.type(indexedType(type.oid)).name
    : type.kind === 'composite'
      ? 'record'
      : type.kind;
}

/** The name of the extension that an operator class comes with, if it is not built in. */
export function classProvider(name: string): string | undefined {
  return /citext|hstore|trgm/.exec(name)?.[0].replace('trgm', 'pg_trgm');
}

/**
 * The same for a key of an index, whose class may be a default that `btree_gin` or `btree_gist`
 * gives its type.
 */
export function keyProvider(
  method: string,
  type: Type,
  operatorClass: string | undefined,
): string | undefined {
  if (operatorClass !== undefined) return classProvider(operatorClass);
  return INDEX_METHODS.get(method)!.handles(baseOf(type)) ? undefined : `btree_${method}`;
}

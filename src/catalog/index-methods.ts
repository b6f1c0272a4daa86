import { TYPE } from '../types/oids.js';
import { baseOf, type Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import type { Namespace } from './namespace.js';
import type { Extension, ExtensionClass } from './objects.js';

/** Which definitions a method accepts. How an index is kept depends on the searches made of it. */
export interface IndexMethod {
  readonly unique?: boolean;
  readonly ordered?: boolean;
  readonly multicolumn?: boolean;
  readonly include?: boolean;
  readonly exclusion?: boolean;
  /** Whether the method has a default operator class for a type. */
  handles(type: Type): boolean;
  /** The method's operator classes besides the defaults, each with the name of its type. */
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
        ['point', 'box', 'polygon', 'circle'].includes(type.name),
      classes: new Map([['inet_ops', 'inet']]),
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
      handles: (type) => type.kind === 'array' || ['jsonb', 'tsvector'].includes(type.name),
      classes: new Map([['jsonb_path_ops', 'jsonb']]),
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
  if (type === TYPE.varchar) return TYPE.text;
  return type === TYPE.cidr ? TYPE.inet : type;
}

/** The word that the names of a type's operator classes begin with. */
export function classStem(cx: Namespace, type: Type): string {
  if (type.kind === 'base') return cx.catalog.type(indexedType(type.oid)).name;
  return type.kind === 'composite' ? 'record' : type.kind;
}

/** The operator classes that the installed extensions give an index method. */
export function extensionClasses(catalog: Catalog, method: string): ExtensionClass[] {
  return catalog
    .allOwn('extension')
    .flatMap(({ indexSupport }) => indexSupport?.operatorClasses ?? [])
    .filter((each) => each.method === method);
}

/** Whether an installed extension declares the method's default operator class for a type. */
export function hasExtensionDefault(catalog: Catalog, method: string, type: Type): boolean {
  return (
    type.kind === 'base' &&
    extensionClasses(catalog, method).some((each) => each.isDefault && each.type === type.name)
  );
}

/** The installed extension, if any, that lets an index method take every scalar type. */
export function scalarProvider(catalog: Catalog, method: string): Extension | undefined {
  return catalog
    .allOwn('extension')
    .find(({ indexSupport }) => indexSupport?.indexesScalarsWith === method);
}

/** The installed extension that an operator class comes with, unless the class is built in. */
export function classProvider(catalog: Catalog, name: string): Extension | undefined {
  return catalog
    .allOwn('extension')
    .find(({ indexSupport }) => indexSupport?.operatorClasses?.some((each) => each.name === name));
}

/**
 * The extension that an index key needs for its operator class, beyond any that its type needs.
 * `operatorClass` is undefined for the type's default.
 */
export function keyProvider(
  catalog: Catalog,
  method: string,
  type: Type,
  operatorClass: string | undefined,
): Extension | undefined {
  if (operatorClass !== undefined) return classProvider(catalog, operatorClass);
  const base = baseOf(type);
  if (INDEX_METHODS.get(method)?.handles(base) || hasExtensionDefault(catalog, method, base))
    return undefined;
  return scalarProvider(catalog, method);
}

/** Types whose values can be compared with each other as they are. */
const COMPARABLE_FAMILIES: readonly (readonly Oid[])[] = [
  [TYPE.int2, TYPE.int4, TYPE.int8],
  [TYPE.float4, TYPE.float8],
  [TYPE.date, TYPE.timestamp, TYPE.timestamptz],
  [TYPE.text, TYPE.name],
];

export function areComparedAsTheyAre(a: Oid, b: Oid): boolean {
  return COMPARABLE_FAMILIES.some((family) => family.includes(a) && family.includes(b));
}

/** The terms that an extension's operator class files values under, if it has its own. */
export function classTerms(catalog: Catalog, name: string | undefined): ExtensionClass['terms'] {
  if (name === undefined) return undefined;
  const classes = classProvider(catalog, name)?.indexSupport?.operatorClasses;
  return classes?.find((each) => each.name === name)?.terms;
}

/** Whether an installed extension has an operator class that searches by a built-in function. */
export function isServedByClass(catalog: Catalog, routine: Oid): boolean {
  const { name } = catalog.get('routine', routine);
  return extensionClasses(catalog, 'gin').some(({ terms }) => terms?.uses.has(name));
}

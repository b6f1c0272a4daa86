import { isBinaryCoercible } from '../../analyze/coerce.js';
import { describeObject } from '../../catalog/descriptions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { FunctionCall } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Type } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { undefinedObject } from '../objects/addresses.js';

/** Every index is kept the same way. A method only decides which definitions are accepted. */
interface IndexMethod {
  readonly unique?: boolean;
  readonly ordered?: boolean;
  readonly multicolumn?: boolean;
  readonly include?: boolean;
  readonly exclusion?: boolean;
  /** Whether it has a default operator class for a type. */
  handles(type: Type): boolean;
  /** Its classes other than those named after the types that it handles, with the names of the types they take. */
  readonly classes?: ReadonlyMap<string, string>;
}

const isRange = ({ kind }: Type): boolean => kind === 'range' || kind === 'multirange';
const isContainer = (type: Type): boolean => type.kind === 'array' || type.kind === 'composite' || isRange(type);
const isNetwork = ({ oid }: Type): boolean => oid === TYPE.inet || oid === TYPE.cidr;

const TEXT_CLASSES: readonly (readonly [string, string])[] = [
  ['text_pattern_ops', 'text'],
  ['varchar_pattern_ops', 'text'],
  ['bpchar_pattern_ops', 'bpchar'],
  ['citext_pattern_ops', 'citext'],
  ['varchar_ops', 'text'],
  ['cidr_ops', 'inet'],
];

const METHODS: ReadonlyMap<string, IndexMethod> = new Map<string, IndexMethod>([
  [
    'btree',
    {
      unique: true,
      ordered: true,
      multicolumn: true,
      include: true,
      exclusion: true,
      handles: (type) => !!type.compare || isContainer(type),
      classes: new Map([...TEXT_CLASSES, ['record_image_ops', 'record']]),
    },
  ],
  [
    'hash',
    {
      exclusion: true,
      handles: (type) => (!!type.key && type.category !== 'V' && type.oid !== TYPE.money) || isContainer(type),
      classes: new Map(TEXT_CLASSES),
    },
  ],
  [
    'gist',
    {
      multicolumn: true,
      include: true,
      exclusion: true,
      handles: (type) => isRange(type) || type.name === 'hstore',
      classes: new Map([
        ['inet_ops', 'inet'],
        ['gist_hstore_ops', 'hstore'],
      ]),
    },
  ],
  [
    'spgist',
    {
      include: true,
      exclusion: true,
      handles: (type) => type.kind === 'range' || isNetwork(type) || indexedType(type.oid) === TYPE.text,
    },
  ],
  [
    'gin',
    {
      multicolumn: true,
      handles: (type) => type.kind === 'array' || ['jsonb', 'hstore'].includes(type.name),
      classes: new Map([
        ['jsonb_path_ops', 'jsonb'],
        ['gin_hstore_ops', 'hstore'],
      ]),
    },
  ],
  [
    'brin',
    { multicolumn: true, handles: (type) => type.kind === 'range' || (isScalar(type) && type.oid !== TYPE.bool) },
  ],
]);

function isScalar(type: Type): boolean {
  return (type.kind === 'base' || type.kind === 'enum') && !!type.compare && type.oid !== TYPE.jsonb;
}

export function isIndexMethod(name: string): boolean {
  return METHODS.has(name);
}

export function indexMethod(name: string): IndexMethod {
  if (name === 'heap')
    throw sqlError('internal_error', 'index access method handler 3 did not return an IndexAmRoutine struct');
  return METHODS.get(name) ?? undefinedObject(`access method "${name}"`);
}

/** Some types are indexed as another that has the same representation. */
export function indexedType(type: Oid): Oid {
  return type === TYPE.varchar ? TYPE.text : type === TYPE.cidr ? TYPE.inet : type;
}

/** The word that the names of a type's operator classes begin with. */
function classStem(cx: ExecutionContext, type: Type): string {
  return type.kind === 'base' ? cx.type(indexedType(type.oid)).name : type.kind === 'composite' ? 'record' : type.kind;
}

/** Checks the operator class given for a type, or that there is a default. It gives the name unless that is the default. */
export function resolveOperatorClass(
  cx: ExecutionContext,
  methodName: string,
  typeOid: Oid,
  names: readonly string[] | undefined,
  subject = 'index',
  part = 'data type',
): string | undefined {
  const method = indexMethod(methodName);
  const type = baseOf(cx.type(typeOid));
  const isExtended = isScalar(type) && cx.catalog.named('extension', `btree_${methodName}`).length > 0;
  const hasDefault = method.handles(type) || isExtended;
  if (!names?.length) {
    if (hasDefault) return undefined;
    const hint =
      subject === 'partition key'
        ? `You must specify a ${methodName} operator class or define a default ${methodName} operator class for the data type.`
        : `You must specify an operator class for the ${subject} or define a default operator class for the ${part}.`;
    throw sqlError(
      'undefined_object',
      `data type ${cx.typeName(typeOid)} has no default operator class for access method "${methodName}"`,
      { hint },
    );
  }
  const name = names.at(-1)!;
  const stem = classStem(cx, type);
  const pattern =
    methodName === 'brin' ? /^(.+?)_(?:minmax|minmax_multi|bloom|inclusion)_ops$/ : /^(?:gist_)?(.+)_ops$/;
  const accepted = method.classes?.get(name) ?? pattern.exec(name)?.[1] ?? '';
  if (hasDefault && [`${stem}_ops`, `${stem}_minmax_ops`, `gist_${stem}_ops`].includes(name) && accepted === stem)
    return undefined;
  const acceptedType = cx.catalog.named('type', accepted).find((each) => each.variant === 'native');
  const isGeneric = ['array', 'enum', 'range', 'multirange', 'record'].includes(accepted);
  if (!method.classes?.has(name) && !isGeneric && !(acceptedType && method.handles(cx.type(acceptedType.oid)))) {
    throw sqlError(
      'undefined_object',
      `operator class "${names.join('.')}" does not exist for access method "${methodName}"`,
    );
  }
  if (accepted === stem || (acceptedType && !isGeneric && isBinaryCoercible(cx, type.oid, acceptedType.oid)))
    return name;
  throw sqlError(
    'datatype_mismatch',
    `operator class "${names.join('.')}" does not accept data type ${cx.typeName(typeOid)}`,
  );
}

/** The operators that an exclusion constraint can use: commutative ones that the method searches by. */
export function checkExclusionOperator(cx: ExecutionContext, methodName: string, call: FunctionCall, type: Oid): void {
  const operator = cx.catalog.get('operator', call.operator!);
  const shown = describeObject(cx, operator);
  const isBuiltin = cx.catalog.builtins.byOid(operator.oid) !== undefined || operator.extension !== undefined;
  const isCommutative = isBuiltin
    ? ['=', '<>', '&&', '-|-', '+', '*'].includes(operator.name)
    : operator.commutator === operator.name;
  if (!isCommutative) {
    throw sqlError('wrong_object_type', `${shown} is not commutative`, {
      detail: 'Only commutative operators can be used in exclusion constraints.',
    });
  }
  const base = baseOf(cx.type(type));
  const searchable =
    methodName === 'btree' || methodName === 'hash' ? ['='] : isRange(base) ? ['=', '&&', '-|-'] : ['=', '<>', '&&'];
  if (isBuiltin && searchable.includes(operator.name)) return;
  const family = base.category === 'N' && base.name.startsWith('int') ? 'integer' : classStem(cx, base);
  throw sqlError('wrong_object_type', `${shown} is not a member of operator family "${family}_ops"`, {
    detail: 'The exclusion operator must be related to the index operator class for the constraint.',
  });
}

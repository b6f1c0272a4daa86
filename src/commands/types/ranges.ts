import { resolveCollation, resolveTypeName } from '../../analyze/type-name.js';
import { MULTIRANGE_CONSTRUCTOR, RANGE_CONSTRUCTOR } from '../../builtins/ranges/constructors.js';
import { qualifiedName } from '../../catalog/namespace.js';
import { ROLE } from '../../catalog/objects.js';
import type { Routine } from '../../catalog/routines.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { MAX_IDENTIFIER_BYTES, truncateIdentifier } from '../../syntax/identifiers.js';
import { nodeAs, type CreateRangeStmt } from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { save } from '../catalog-edits.js';
import { creationSchema } from '../creation.js';
import { resolveOperatorClass } from '../indexes/methods.js';
import { memberNamed } from '../naming.js';
import { reserveNamedType, reserveType, saveType } from '../new-type.js';
import { optionNames, optionsByName } from '../option-values.js';
import { requireRoutineTaking, signatureText } from '../routines/lookup.js';

const ATTRIBUTES = [
  'subtype',
  'subtype_opclass',
  'collation',
  'canonical',
  'subtype_diff',
  'multirange_type_name',
];

export function createRange(cx: ExecutionContext, node: CreateRangeStmt): string {
  const range = reserveNamedType(cx, node.typeName);
  const options = optionsByName(node.params);
  for (const name of options.keys()) {
    if (!ATTRIBUTES.includes(name))
      throw sqlError('syntax_error', `type attribute "${name}" not recognized`);
  }
  const named = (name: string): string[] | undefined => {
    const option = options.get(name);
    return option && optionNames(option);
  };
  const subtypeOption = options.get('subtype');
  if (!subtypeOption) throw sqlError('syntax_error', 'type attribute "subtype" is required');
  const subtypeName = nodeAs(subtypeOption.arg, 'TypeName') ?? {
    names: [subtypeOption.arg!],
  };
  const subtype = cx.type(resolveTypeName(cx, { ...subtypeName, location: -1 }).type);
  if (subtype.kind === 'pseudo')
    throw sqlError('datatype_mismatch', `range subtype cannot be ${cx.typeName(subtype.oid)}`);
  resolveOperatorClass(cx, 'btree', subtype.oid, named('subtype_opclass'), 'range type', 'subtype');
  const collationName = named('collation');
  if (collationName && subtype.collation === undefined) {
    throw sqlError(
      'wrong_object_type',
      'range collation specified but subtype does not support collation',
    );
  }
  if (options.has('canonical')) {
    if (memberNamed(cx, 'type', range.schema, range.name))
      throw unsupported('a canonical function for a range type');
    throw sqlError(
      'invalid_object_definition',
      'cannot specify a canonical function without a pre-created shell type',
      {
        hint: 'Create the type as a shell type, then create its canonicalization function, then do a full CREATE TYPE.',
      },
    );
  }
  const diffName = named('subtype_diff');
  const subtypeDiff = diffName && differenceFunction(cx, diffName, subtype.oid);
  const multirange = reserveMultirange(cx, range, named('multirange_type_name'));
  const collation = collationName && resolveCollation(cx, collationName);
  saveType(cx, {
    ...range,
    variant: 'range',
    subtype: subtype.oid,
    multirange: multirange.oid,
    collation,
    subtypeDiff,
  });
  saveType(cx, { ...multirange, acl: undefined, variant: 'multirange', range: range.oid });
  addConstructors(cx, range, multirange, subtype.oid);
  return 'CREATE TYPE';
}

type Reserved = ReturnType<typeof reserveType>;

function reserveMultirange(
  cx: ExecutionContext,
  range: Reserved,
  given: readonly string[] | undefined,
): Reserved {
  if (given) {
    const name = qualifiedName(cx, given);
    return reserveType(cx, creationSchema(cx, name), name.name);
  }
  const name = range.name.includes('range')
    ? truncateIdentifier(range.name.replace('range', 'multirange'))
    : `${truncateIdentifier(range.name, MAX_IDENTIFIER_BYTES - '_multirange'.length)}_multirange`;
  if (memberNamed(cx, 'type', range.schema, name)) {
    throw sqlError('duplicate_object', `type "${name}" already exists`, {
      detail: `Failed while creating a multirange type for type "${range.name}".`,
      hint: 'You can manually specify a multirange type name using the "multirange_type_name" attribute.',
    });
  }
  return reserveType(cx, range.schema, name);
}

function differenceFunction(cx: ExecutionContext, names: readonly string[], subtype: Oid): Oid {
  const routine = requireRoutineTaking(cx, names, [subtype, subtype]);
  const signature = signatureText(cx, names, [subtype, subtype]);
  const problem =
    routine.returns !== TYPE.float8
      ? 'return type double precision'
      : routine.volatility !== 'immutable' && 'be immutable';
  if (problem)
    throw sqlError(
      'invalid_object_definition',
      `range subtype diff function ${signature} must ${problem}`,
    );
  return routine.oid;
}

function addConstructors(
  cx: ExecutionContext,
  range: Reserved,
  multirange: Reserved,
  subtype: Oid,
): void {
  const add = (
    type: Reserved,
    source: string,
    types: readonly Oid[],
    mode: 'in' | 'variadic' = 'in',
  ): Routine =>
    save(cx, {
      kind: 'routine',
      variant: 'function',
      oid: cx.newOid(),
      name: type.name,
      schema: range.schema,
      owner: ROLE.postgres,
      partOf: type.oid,
      parameters: types.map((each) => ({ type: each, mode })),
      returns: type.oid,
      returnsSet: false,
      volatility: 'immutable',
      strict: type === multirange,
      parallel: 'safe',
      language: 'internal',
      source,
      native: type === range ? RANGE_CONSTRUCTOR : MULTIRANGE_CONSTRUCTOR,
    });
  add(range, 'range_constructor2', [subtype, subtype]);
  add(range, 'range_constructor3', [subtype, subtype, TYPE.text]);
  add(multirange, 'multirange_constructor0', []);
  const fromRange = add(multirange, 'multirange_constructor1', [range.oid]);
  add(multirange, 'multirange_constructor2', [range.array], 'variadic');
  save(cx, {
    kind: 'cast',
    oid: cx.newOid(),
    partOf: multirange.oid,
    source: range.oid,
    target: multirange.oid,
    context: 'explicit',
    method: 'function',
    routine: fromRange.oid,
  });
}

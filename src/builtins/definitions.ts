// Turns declarations into catalog objects, for the built-ins and for extensions alike.
import { ROLE, type SchemaMember } from '../catalog/objects.js';
import { TABLE_PRIVILEGES } from '../catalog/privileges.js';
import type { SystemView } from '../catalog/relations.js';
import type { CastDefinition, Operator, Routine } from '../catalog/routines.js';
import type { TypeDefinition } from '../catalog/type-definitions.js';
import { COLLATION, TYPE } from '../types/oids.js';
import { NO_TYPMOD, type Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type {
  CastDeclaration,
  Declaration,
  Declarations,
  OperatorDeclaration,
  SystemViewDeclaration,
} from './declare.js';
import { parseSignature } from './signature.js';

/** Where a catalog object lives, and who owns it. */
export type Placement = Pick<SchemaMember, 'schema' | 'owner' | 'extension'>;
export type TypeFinder = (name: string) => Type;
export type RoutineDeclaration = Exclude<Declaration, SystemViewDeclaration> & {
  readonly signature: string;
};

export function flatten(declarations: Declarations, into: Declaration[] = []): Declaration[] {
  for (const each of declarations) {
    if ('kind' in each) into.push(each);
    else flatten(each, into);
  }
  return into;
}

export function declaresRoutine(declaration: Declaration): declaration is RoutineDeclaration {
  if (declaration.kind === 'systemView') return false;
  return declaration.kind === 'aggregate' || declaration.native !== undefined;
}

export function defineType(type: Type, placement: Placement): TypeDefinition[] {
  const native: TypeDefinition = {
    kind: 'type',
    variant: 'native',
    oid: type.oid,
    name: type.name,
    array: type.array,
    type,
    ...placement,
  };
  if (!type.array) return [native];
  return [
    native,
    {
      kind: 'type',
      variant: 'array',
      oid: type.array,
      name: `_${type.name}`,
      element: type.oid,
      ...placement,
    },
  ];
}

export function defineRoutine(
  declaration: RoutineDeclaration,
  oid: Oid,
  placement: Placement,
  typeNamed: TypeFinder,
): Routine {
  const signature = parseSignature(declaration.signature, typeNamed);
  const common = {
    kind: 'routine',
    oid,
    language: 'internal',
    source: signature.name,
    parallel: 'safe',
    ...signature,
    ...placement,
  } as const;
  if (declaration.kind === 'aggregate')
    return { ...common, variant: 'aggregate', accumulator: declaration.bind };
  return {
    ...common,
    variant: declaration.kind === 'window' ? 'window' : 'function',
    native: declaration.native,
  };
}

export function defineOperator(
  declaration: OperatorDeclaration,
  oid: Oid,
  routine: Routine,
  placement: Placement,
): Operator {
  const types = routine.parameters.map(({ type }) => type);
  const { symbol: name, comparison } = declaration;
  return {
    kind: 'operator',
    oid,
    name,
    left: types.at(-2),
    right: types[types.length - 1],
    routine: routine.oid,
    comparison,
    ...placement,
  };
}

export function defineCast(
  declaration: CastDeclaration,
  oid: Oid,
  routine: Routine | undefined,
  typeNamed: TypeFinder,
): CastDefinition {
  return {
    kind: 'cast',
    oid,
    source: typeNamed(declaration.source).oid,
    target: typeNamed(declaration.target).oid,
    context: declaration.context,
    method: routine ? 'function' : 'relabel',
    routine: routine?.oid,
  };
}

/**
 * The text of catalog tables has the C collation, and so have these columns of views, which come
 * from those tables. What a view computes has the default collation.
 */
const STORED_TEXT_COLUMNS: ReadonlySet<string> = new Set([
  'installed_version',
  'qual',
  'with_check',
  'rolconfig',
  'useconfig',
  'umoptions',
]);

export function defineSystemView(
  declaration: SystemViewDeclaration,
  oid: Oid,
  rowType: Oid,
  placement: Placement,
  typeNamed: TypeFinder,
): SystemView {
  const { name, isTable = false, restricted, keys, rows } = declaration;
  const list =
    typeof declaration.columns === 'string' ? declaration.columns : declaration.columns();
  const columns = list.split(',').map((column) => {
    const [columnName, typeName] = column.trim().split(/\s+/);
    const type = typeNamed(typeName).oid;
    const isText = type === TYPE.text || type === TYPE.textArray;
    const isStored = isTable || STORED_TEXT_COLUMNS.has(columnName);
    const collation = isText && isStored ? COLLATION.c : undefined;
    return { name: columnName, type, typmod: NO_TYPMOD, collation };
  });
  const ownerOnly = {
    grantee: ROLE.postgres,
    grantor: ROLE.postgres,
    privileges: TABLE_PRIVILEGES,
    grantable: [],
  };
  return {
    kind: 'relation',
    variant: 'systemView',
    oid,
    name,
    columns,
    rowType,
    persistence: 'permanent',
    isTable,
    keys,
    rows,
    acl: restricted ? [ownerOnly] : undefined,
    ...placement,
  };
}

/** The function that an operator or cast names without declaring it. */
export function findDeclared(
  signature: string,
  candidates: readonly Routine[],
  typeNamed: TypeFinder,
): Routine {
  const { name, parameters } = parseSignature(signature, typeNamed);
  const typesOf = (list: Routine['parameters']): string => list.map(({ type }) => type).join();
  const routine = candidates.find(
    (each) => each.name === name && typesOf(each.parameters) === typesOf(parameters),
  );
  if (!routine) throw new Error(`no built-in is declared as ${signature}`);
  return routine;
}

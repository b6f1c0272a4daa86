import type { Expression } from '../tree/expression.js';
import { arrayType } from '../types/array/type.js';
import { domainType } from '../types/domain.js';
import { enumType } from '../types/enum.js';
import { TYPE } from '../types/oids.js';
import { shellType } from '../types/pseudo.js';
import { multirangeType, rangeType } from '../types/range/type.js';
import { compositeType } from '../types/record/type.js';
import type { EnumLabel, Field, Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import { collatorFor } from './collators.js';
import type { SchemaMember } from './objects.js';
import type { Column } from './relations.js';

interface TypeBase extends SchemaMember {
  readonly kind: 'type';
  readonly array?: Oid;
}

export type TypeDefinition = TypeBase &
  (
    | { readonly variant: 'native'; readonly type: Type }
    | { readonly variant: 'shell' }
    | { readonly variant: 'array'; readonly element: Oid }
    | { readonly variant: 'composite'; readonly relation: Oid }
    | { readonly variant: 'enum'; readonly labels: readonly EnumLabel[] }
    | {
        readonly variant: 'range';
        readonly subtype: Oid;
        readonly multirange: Oid;
        readonly collation?: Oid;
        readonly subtypeDiff?: Oid;
      }
    | { readonly variant: 'multirange'; readonly range: Oid }
    | Domain
  );

export interface Domain extends TypeBase {
  readonly variant: 'domain';
  readonly base: Oid;
  readonly typmod: number;
  readonly collation?: Oid;
  readonly notNull?: boolean;
  /** Already coerced to the base type. */
  readonly default?: Expression;
}

/** Puts a type together from its definition and those it refers to. */
export function buildType(catalog: Catalog, definition: TypeDefinition): Type {
  const identity = { oid: definition.oid, name: definition.name, array: definition.array };
  switch (definition.variant) {
    case 'native':
      return definition.type;
    case 'shell':
      return shellType(identity);
    case 'array':
      return arrayType(identity, catalog.type(definition.element));
    case 'composite':
      return compositeType(
        identity,
        fieldsOf(catalog, catalog.get('relation', definition.relation).columns),
      );
    case 'enum':
      return enumType(identity, definition.labels);
    case 'range': {
      const subtype = catalog.type(definition.subtype);
      const collator = collatorFor(catalog, definition.collation ?? subtype.collation);
      return rangeType(identity, subtype, definition.multirange, undefined, collator);
    }
    case 'multirange':
      return multirangeType(identity, catalog.type(definition.range));
    case 'domain':
      return domainType(
        identity,
        catalog.type(definition.base),
        definition.typmod,
        definition.collation,
      );
  }
}

/** A dropped column's type may be gone, so it reads as int4. */
export function fieldsOf(catalog: Catalog, columns: readonly Column[]): Field[] {
  return columns.map(({ name, type, typmod, collation, dropped }) => ({
    name,
    type: catalog.type(dropped ? TYPE.int4 : type),
    typmod,
    collation,
    collator: dropped ? undefined : collatorFor(catalog, collation ?? catalog.type(type).collation),
    dropped,
  }));
}

import { readValue } from './text-io.js';
import { baseOf, type Type, type TypeIdentity } from './type.js';
import type { Datum, Oid } from './value.js';

export function domainType(
  identity: TypeIdentity,
  parent: Type,
  typmod: number,
  collation?: Oid,
): Type {
  const base = baseOf(parent);
  const baseTypmod = parent.baseTypmod ?? typmod;
  return {
    ...identity,
    kind: 'domain',
    category: base.category,
    length: base.length,
    collation: collation ?? parent.collation,
    base,
    baseTypmod,
    format: base.format,
    compare: base.compare,
    key: base.key,
    primitive: base.primitive,
    parse(text, env) {
      const value = readValue(base, text, env, baseTypmod);
      env.checkDomain(identity.oid, value);
      return value as Datum;
    },
  };
}

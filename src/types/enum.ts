import { sqlError } from '../errors/sql-error.js';
import { identityKey } from './ordering.js';
import type { EnumLabel, Type, TypeIdentity } from './type.js';

export function enumType(identity: TypeIdentity, labels: readonly EnumLabel[]): Type<number> {
  const orders = new Map(labels.map(({ label, order }) => [label, order]));
  const texts = new Map(labels.map(({ label, order }) => [order, label]));
  return {
    ...identity,
    kind: 'enum',
    category: 'E',
    length: 4,
    labels,
    parse(text, env) {
      const order = orders.get(text);
      if (order !== undefined) return order;
      throw sqlError(
        'invalid_text_representation',
        `invalid input value for enum ${env.typeName(identity.oid)}: "${text}"`,
      );
    },
    format(value, env) {
      // The label may be newer than this description of the type.
      const text = texts.get(value) ?? env.type(identity.oid).labels?.find(({ order }) => order === value)?.label;
      if (text === undefined)
        throw sqlError('invalid_binary_representation', `invalid internal value for enum: ${value}`);
      return text;
    },
    compare: (a, b) => a - b,
    key: identityKey,
    primitive: true,
  };
}

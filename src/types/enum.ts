import { sqlError } from '../errors/sql-error.js';
import type { Environment } from './environment.js';
import { identityKey } from './ordering.js';
import type { EnumLabel, Type, TypeIdentity } from './type.js';
import type { Oid } from './value.js';

/** A label that ALTER TYPE has added may not be used until its transaction commits. */
export function usableValue(
  env: Environment,
  type: Oid,
  { oid, label, order, awaitsCommit }: EnumLabel,
): number {
  const committed = env.committedType(type)?.labels;
  if (committed ? committed.some((other) => other.oid === oid) : !awaitsCommit) return order;
  throw sqlError(
    'unsafe_new_enum_value_usage',
    `unsafe use of new value "${label}" of enum type ${env.typeName(type)}`,
    {
      hint: 'New enum values must be committed before they can be used.',
    },
  );
}

export function enumType(identity: TypeIdentity, labels: readonly EnumLabel[]): Type<number> {
  const byText = new Map(labels.map((each) => [each.label, each]));
  const texts = new Map(labels.map(({ label, order }) => [order, label]));
  return {
    ...identity,
    kind: 'enum',
    category: 'E',
    length: 4,
    labels,
    parse(text, env) {
      const label = byText.get(text);
      if (label) return usableValue(env, identity.oid, label);
      throw sqlError(
        'invalid_text_representation',
        `invalid input value for enum ${env.typeName(identity.oid)}: "${text}"`,
      );
    },
    format(value, env) {
      // The label may be newer than this description of the type.
      const text =
        texts.get(value) ??
        env.type(identity.oid).labels?.find(({ order }) => order === value)?.label;
      if (text === undefined)
        throw sqlError(
          'invalid_binary_representation',
          `invalid internal value for enum: ${value}`,
        );
      return text;
    },
    compare: (a, b) => a - b,
    key: identityKey,
    primitive: true,
  };
}

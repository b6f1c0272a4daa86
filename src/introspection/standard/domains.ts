import { ROLE, SCHEMA } from '../../catalog/objects.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';

const FIRST_DOMAIN_OID = 13001;
const VARCHAR_3 = 7;

/** The types of information_schema's columns, each with its array type. */
export function standardDomains(): TypeDefinition[] {
  const bases = [
    { name: 'cardinal_number', base: TYPE.int4, typmod: NO_TYPMOD },
    { name: 'character_data', base: TYPE.varchar, typmod: NO_TYPMOD, collation: COLLATION.c },
    { name: 'sql_identifier', base: TYPE.name, typmod: NO_TYPMOD, collation: COLLATION.c },
    { name: 'time_stamp', base: TYPE.timestamptz, typmod: 2 },
    { name: 'yes_or_no', base: TYPE.varchar, typmod: VARCHAR_3, collation: COLLATION.c },
  ];
  const common = { kind: 'type', schema: SCHEMA.information, owner: ROLE.postgres } as const;
  return bases.flatMap((domain, i): TypeDefinition[] => {
    const oid = FIRST_DOMAIN_OID + 2 * i;
    return [
      { ...common, ...domain, variant: 'domain', oid, array: oid + 1 },
      { ...common, variant: 'array', oid: oid + 1, name: `_${domain.name}`, element: oid },
    ];
  });
}

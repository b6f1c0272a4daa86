// Built-ins that deal with the connection or the catalog rather than with values: sequences, locks,
// notifications, settings and the reg* types. Window functions are here too.
import type { Type } from '../../types/type.js';
import type { Family } from '../declare.js';
import { advisoryLocks } from './advisory-locks.js';
import { notifications } from './notifications.js';
import { OBJECT_IDENTIFIER_TYPES, objectIdentifiers } from './object-identifiers.js';
import { sequences } from './sequences.js';
import { sessionFunctions } from './session-functions.js';
import { SNAPSHOT_TYPES, snapshotFunctions } from './snapshots.js';
import { transactionFunctions } from './transaction-functions.js';
import { triggerFunctions } from './trigger-functions.js';
import { valueFunctions } from './value-functions.js';
import { windowFunctions } from './window-functions.js';

export const SYSTEM_TYPES: readonly Type[] = [...OBJECT_IDENTIFIER_TYPES, ...SNAPSHOT_TYPES];

export const SYSTEM_FAMILIES: readonly Family[] = [
  objectIdentifiers,
  sequences,
  sessionFunctions,
  transactionFunctions,
  valueFunctions,
  windowFunctions,
  advisoryLocks,
  notifications,
  snapshotFunctions,
  triggerFunctions,
];

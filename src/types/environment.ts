import type { FrameStack } from '../errors/frame.js';
import type { Notice } from '../errors/sql-error.js';
import type { Type } from './type.js';
import type { Int8, Oid, Value } from './value.js';

/** What reading and writing values needs of a session. Every `cx` in the layers above is one. */
export interface Environment extends FrameStack {
  /**
   * A setting's current value as SHOW prints it, by its lower-case name, such as `timezone`. It is
   * cheap enough to call for every value.
   */
  setting(name: string): string;
  /** `now()`, as a timestamp: microseconds since 2000-01-01 UTC. */
  readonly transactionTime: Int8;
  type(oid: Oid): Type;
  /** The type as last committed, or `undefined` if it is new in this transaction. */
  committedType(oid: Oid): Type | undefined;
  /** A type's name as messages spell it: `integer`, `character varying(3)`, `billing.money[]`. */
  typeName(oid: Oid, typmod?: number): string;
  /**
   * Throws if the value, which may be null, breaks a constraint of the domain or of one beneath it.
   */
  checkDomain(domain: Oid, value: Value): void;
  report(notice: Notice): void;
  /**
   * Call it in any loop that a user can make long. It throws on a timeout, a cancel request or lack
   * of memory.
   */
  tick(): void;
}

import type { Relation, Trigger, TriggerEvent } from '../catalog/relations.js';
import type { Routine } from '../catalog/routines.js';
import type { Position } from '../storage/heap.js';
import type { Query } from '../tree/query.js';
import type { Oid, Row, Shape, Value } from '../types/value.js';
import type { ExecutionContext, TransitionRows } from './context.js';

/** The types that a routine is called with. It is compiled once for each distinct use. */
export interface RoutineUse {
  /** Actual types, one for each input parameter. */
  readonly argumentTypes: readonly Oid[];
  readonly resultType: Oid;
  /** The columns that the caller expects, if the result is `record` and the caller knows them. */
  readonly resultShape?: Shape;
  readonly collation?: Oid;
}

/**
 * Takes the input arguments; the caller has dealt with STRICT. A composite result, or one made of
 * several OUT parameters, is a `RecordValue`. A set is an array of such results.
 */
export type RoutineBody = (cx: ExecutionContext, ...args: Value[]) => Value | readonly Value[];

export interface TriggerCall {
  readonly trigger: Trigger;
  readonly relation: Relation;
  readonly event: TriggerEvent;
  readonly old: Row | null;
  readonly new: Row | null;
  /** Where the rows are in the relation's heap, if they are stored. */
  readonly oldPosition?: Position;
  readonly newPosition?: Position;
  readonly transitionRows?: TransitionRows;
}

/** Returns the row to go on with, in the relation's own layout, or null to skip the write. */
export type TriggerBody = (cx: ExecutionContext, call: TriggerCall) => Row | null;

/** Gives the body to run now. It does not run it, which would cost a frame of the stack. */
export type TriggerLookup = (cx: ExecutionContext) => TriggerBody;

export interface Language {
  /** The checks of CREATE FUNCTION. The routine is already in the catalog. */
  validate(cx: ExecutionContext, routine: Routine): void;
  compile(cx: ExecutionContext, routine: Routine, use: RoutineUse): RoutineBody;
  /** The body as one query that only reads, with an output for each result column, if it is that. */
  onlyQuery?(cx: ExecutionContext, routine: Routine, use: RoutineUse): Query | undefined;
  compileTrigger?(cx: ExecutionContext, routine: Routine, trigger: Trigger): TriggerLookup;
  /** Runs the body of a DO statement. */
  runBlock?(cx: ExecutionContext, source: string, atomic: boolean): void;
}

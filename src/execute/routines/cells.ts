import type { Routine } from '../../catalog/routines.js';
import type { RoutineBody, RoutineUse } from '../language.js';
import { configured, languageOf } from './configuration.js';

/**
 * Calls of a user's routine go through its cell. The first call compiles the routine and replaces
 * `run`, so compiling a recursive routine never needs its own code.
 */
export interface RoutineCell {
  run: RoutineBody;
}

const cells = new WeakMap<Routine, Map<string, RoutineCell>>();

export function routineCell(routine: Routine, use: RoutineUse): RoutineCell {
  let byUse = cells.get(routine);
  if (!byUse) {
    byUse = new Map();
    cells.set(routine, byUse);
  }
  const columns = use.resultShape?.fields.map(({ name, type, typmod, dropped }) => [
    name,
    type.oid,
    typmod,
    dropped,
  ]);
  const key = JSON.stringify([use.argumentTypes, use.resultType, use.collation, columns]);
  let cell = byUse.get(key);
  if (!cell) {
    cell = newCell(routine, use);
    byUse.set(key, cell);
  }
  return cell;
}

function newCell(routine: Routine, use: RoutineUse): RoutineCell {
  const cell: RoutineCell = {
    run: (cx, ...args) => {
      cell.run = configured(routine, languageOf(cx, routine).compile(cx, routine, use));
      return cell.run(cx, ...args);
    },
  };
  return cell;
}

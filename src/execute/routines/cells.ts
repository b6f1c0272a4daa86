import type { Routine } from '../../catalog/routines.js';
import type { ExecutionContext } from '../context.js';
import type { RoutineBody, RoutineUse } from '../language.js';
import { configured, languageOf } from './configuration.js';

/**
 * What calls go through. The first one compiles the routine and replaces `run`, so a routine may
 * call itself.
 */
export interface RoutineCell {
  run: RoutineBody;
}

const cells = new WeakMap<Routine, Map<string, RoutineCell>>();

export function routineCell(_cx: ExecutionContext, routine: Routine, use: RoutineUse): RoutineCell {
  let byUse = cells.get(routine);
  if (!byUse) cells.set(routine, (byUse = new Map()));
  const columns = use.resultShape?.fields.map(({ name, type, typmod, dropped }) => [
    name,
    type.oid,
    typmod,
    dropped,
  ]);
  const key = JSON.stringify([use.argumentTypes, use.resultType, use.collation, columns]);
  let cell = byUse.get(key);
  if (!cell) byUse.set(key, (cell = newCell(routine, use)));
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

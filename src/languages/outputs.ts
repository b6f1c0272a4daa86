import type { AnalysisContext } from '../analyze/analysis.js';
import { resolvePolymorphism } from '../analyze/polymorphism.js';
import { inputTypes, isOutput, type Routine } from '../catalog/routines.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Oid, Shape } from '../types/value.js';
import { shapeOfColumns } from './shapes.js';

/**
 * The record that a routine's output parameters make up. Undefined if there are none, or if a
 * function has just one, since that parameter is then the result itself.
 */
export function outputShape(
  cx: AnalysisContext,
  routine: Routine,
  argumentTypes: readonly Oid[],
): Shape | undefined {
  const outputs = routine.parameters.filter(isOutput);
  if (outputs.length < (routine.variant === 'procedure' ? 1 : 2)) return undefined;
  const resolve = resolvePolymorphism(cx, inputTypes(routine), argumentTypes);
  return shapeOfColumns(
    cx,
    outputs.map(({ name, type }, i) => ({
      name: name ?? `column${i + 1}`,
      type: resolve(type),
      typmod: NO_TYPMOD,
    })),
  );
}

import type { AnalysisContext, VariableResolver } from '../../analyze/analysis.js';
import { selectField } from '../../analyze/expressions/fields.js';
import { recordFieldsOf } from '../../analyze/properties.js';
import { isInput, type Routine } from '../../catalog/routines.js';
import { parameterOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { COLLATION } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';

/** Resolves the input parameters in a SQL routine's body. A column of the same name wins. */
export function sqlParameters(
  cx: AnalysisContext,
  routine: Pick<Routine, 'name' | 'parameters'>,
  types: readonly Oid[],
  collation: Oid = COLLATION.default,
): VariableResolver {
  const names = routine.parameters.filter(isInput).map(({ name }) => name);
  const at = (index: number, location: number | undefined): Expression | undefined => {
    if (index < 0 || index >= types.length) return undefined;
    const isCollated =
      collation !== COLLATION.default && cx.type(types[index]).collation !== undefined;
    return {
      ...parameterOf(index, types[index]),
      collation: isCollated ? collation : undefined,
      location,
    };
  };
  const find = (
    [name, field, ...rest]: readonly string[],
    location: number | undefined,
  ): Expression | undefined => {
    const parameter =
      name === undefined || rest.length > 0 ? undefined : at(names.indexOf(name), location);
    if (!parameter || field === undefined) return parameter;
    const fields = recordFieldsOf(cx.catalog, parameter) ?? [];
    const index = fields.findIndex((each) => each.name === field && !each.dropped);
    return index < 0 ? undefined : selectField(parameter, index, fields[index]);
  };
  return {
    conflict: 'column',
    variable(path, _star, location) {
      const qualified = path[0] === routine.name ? find(path.slice(1), location) : undefined;
      return qualified ?? find(path, location);
    },
    parameter: (number, location) => at(number - 1, location),
  };
}

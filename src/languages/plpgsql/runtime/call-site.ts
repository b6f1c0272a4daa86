import { isOutput } from '../../../catalog/routines.js';
import { sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { ProcedureCall } from '../../../execute/procedures.js';
import { notInNonVolatile } from '../../../execute/routines/read-only.js';
import { locationOf, nodeAs, type FuncCall } from '../../../syntax/nodes.js';
import type { Row } from '../../../types/value.js';
import type { SqlOptions } from '../analysis.js';
import type { Sql, Target } from '../ast.js';
import { referenceNames, syntaxOf, validSyntaxOf } from '../embedded-sql.js';
import type { RoutineFrame } from './frame.js';
import { Site } from './site.js';

interface Plan {
  readonly call: ProcedureCall;
  /**
   * For each output parameter, its position among the `writableArguments`, or -1 if its argument is
   * not writable.
   */
  readonly destinations: readonly number[];
}

function callOf(sql: Sql): FuncCall | undefined {
  return nodeAs(validSyntaxOf(sql)?.statement.node, 'CallStmt')?.funccall;
}

/**
 * The arguments of a CALL that are a variable or a field of one, and so could receive an output.
 */
export function writableArguments(
  sql: Sql,
): (Target & { readonly location: number | undefined })[] {
  return (callOf(sql)?.args ?? []).flatMap((written) => {
    const arg = nodeAs(written, 'NamedArgExpr')?.arg ?? written;
    const names = referenceNames(arg);
    const found = names && sql.scope.resolve(names);
    const location = locationOf(nodeAs(arg, 'ColumnRef') ?? nodeAs(arg, 'ParamRef'));
    if (!found) return [];
    const { start, end } = sql;
    return [{ variable: found.variable, field: names.at(found.used), start, end, location }];
  });
}

/** A CALL statement, whose output parameters are written back to variables. */
export class CallSite extends Site<Plan> {
  private readonly targets = writableArguments(this.sql);

  /**
   * Runs the procedure. Returns its outputs in the order of the `writableArguments`, and sets
   * `frame.columns` to match. Both have `undefined` for an argument that receives no output.
   */
  call(cx: ExecutionContext, frame: RoutineFrame, values: Row, atomic: boolean): Row {
    const { call, destinations } = this.plan(cx, frame, values);
    destinations.forEach((destination, i) => this.requireWritable(call, destination, i));
    frame.sql = this.sql;
    if (this.surroundings.readOnly) throw notInNonVolatile('CALL');
    const row = call.run(cx, values, atomic) ?? [];
    frame.sql = undefined;
    const outputs = this.targets.map((_, position) => destinations.indexOf(position));
    frame.columns = outputs.map((output) => call.columns[output]);
    return outputs.map((output) => row[output]);
  }

  protected build(cx: ExecutionContext, options: SqlOptions): Plan {
    const { funccall } = nodeAs(syntaxOf(this.sql).statement.node, 'CallStmt')!;
    const call = new ProcedureCall(cx, funccall, options);
    const destinations = call.args
      .filter((_, i) => isOutput(call.routine.parameters[i]))
      .map(({ kind, location }) =>
        kind === 'parameter' || kind === 'field'
          ? this.targets.findIndex((target) => target.location === location)
          : -1,
      );
    return { call, destinations };
  }

  private requireWritable({ routine }: ProcedureCall, destination: number, output: number): void {
    if (destination < 0) {
      const parameter = routine.parameters.filter(isOutput)[output];
      const which =
        parameter.name === undefined
          ? routine.parameters.indexOf(parameter) + 1
          : `"${parameter.name}"`;
      throw sqlError(
        'syntax_error',
        `procedure parameter ${which} is an output parameter but corresponding argument is not writable`,
      );
    }
    const { constant, name } = this.targets[destination].variable;
    if (constant) throw sqlError('error_in_assignment', `variable "${name}" is declared CONSTANT`);
  }
}

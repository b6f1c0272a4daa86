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
  /** For each output parameter, its position among the `writableArguments`, or -1. */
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
    return found
      ? [
          {
            variable: found.variable,
            field: names.at(found.used),
            start: sql.start,
            end: sql.end,
            location,
          },
        ]
      : [];
  });
}

export class CallSite extends Site<Plan> {
  private readonly targets = writableArguments(this.sql);

  /**
   * Gives a value for each of the `writableArguments` that receives one, and sets `frame.columns`
   * to match.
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
    const call = new ProcedureCall(
      cx,
      nodeAs(syntaxOf(this.sql).statement.node, 'CallStmt')!.funccall,
      options,
    );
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

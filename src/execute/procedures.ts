import type { AnalysisOptions } from '../analyze/analysis.js';
import { collationOf } from '../analyze/properties.js';
import { analyzeProcedureCall } from '../analyze/standalone.js';
import { requirePrivilege } from '../catalog/privileges.js';
import { isInput, isOutput, type Routine } from '../catalog/routines.js';
import type { FuncCall } from '../syntax/nodes.js';
import type { ColumnType, Expression } from '../tree/expression.js';
import { NO_TYPMOD } from '../types/type.js';
import type { RecordValue, Row, Value } from '../types/value.js';
import type { ExecutionContext } from './context.js';
import { compileExpression } from './evaluate.js';
import { routineCell, type RoutineCell } from './routines/cells.js';
import { isConfigured } from './routines/configuration.js';
import { withNewSnapshot } from './snapshots.js';

/** CALL sets this just before it enters a procedure. An atomic one may not end the transaction. */
export class PendingCall {
  atomic = true;
}

/** A CALL, analysed and compiled. */
export class ProcedureCall {
  readonly routine: Routine;
  /** The argument for each parameter, OUT ones included. */
  readonly args: readonly Expression[];
  /** One for each output parameter. */
  readonly columns: readonly ColumnType[];
  private readonly inputs: readonly ((cx: ExecutionContext, parameters: Row) => Value)[];
  private readonly cell: RoutineCell;

  constructor(cx: ExecutionContext, call: FuncCall, options: AnalysisOptions) {
    const { routine, args, outputTypes } = analyzeProcedureCall(cx, call, options);
    const inputs = args.filter((_, i) => isInput(routine.parameters[i]));
    this.routine = routine;
    this.args = args;
    this.columns = routine.parameters.filter(isOutput).map(({ name }, i) => ({
      name: name ?? `column${i + 1}`,
      type: outputTypes[i],
      typmod: NO_TYPMOD,
    }));
    this.inputs = inputs.map((input) => compileExpression(cx, input));
    this.cell = routineCell(routine, {
      argumentTypes: inputs.map(({ type }) => type),
      resultType: routine.returns,
      collation: inputs
        .map((input) => collationOf(cx.catalog, input))
        .find((oid) => oid !== undefined),
    });
  }

  /** Returns the values of the output parameters, if there are any. */
  run(cx: ExecutionContext, parameters: Row, atomic: boolean): Row | undefined {
    requirePrivilege(cx.catalog, cx.currentRole, this.routine, 'EXECUTE');
    const values = withNewSnapshot(cx, () => this.inputs.map((input) => input(cx, parameters)));
    cx.state(PendingCall).atomic = atomic || isConfigured(this.routine);
    const result = this.cell.run(cx, ...values);
    return this.columns.length > 0 ? (result as RecordValue).values : undefined;
  }
}

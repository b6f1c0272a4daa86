import { constant, join, js, type Code } from '../../../codegen/code.js';
import { TYPE } from '../../../types/oids.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Assert, DiagnosticsItem, GetDiagnostics, Raise } from '../ast.js';
import { TEXT } from '../runtime/conversion.js';
import { currentContext, fail, Report, STACKED_DIAGNOSTICS } from '../runtime/messages.js';
import { store } from './assignments.js';
import { computeText, condition, ofType, type Computed } from './expressions.js';
import { failWith } from './failures.js';
import type { Generator } from './generator.js';

function outsideHandler(command: string): Code {
  const message = constant(`${command} cannot be used outside an exception handler`);
  return js`${fail}('stacked_diagnostics_accessed_without_active_handler', ${message});`;
}

export function compileRaise(g: Generator, statement: Raise): Code {
  const { format, args, options } = statement;
  if (!statement.condition && !format && options.length === 0) {
    return g.caught
      ? failWith(g, g.caught)
      : js`${g.at(statement)}; ${outsideHandler('RAISE without parameters')}`;
  }
  const report = g.locals.add('report');
  return js`
    ${report} = new ${constant(Report)}(${constant(statement)}, [${join(args.map((arg) => computeText(g, arg)))}])
      ${options.map(({ name, value }) => js`.option(${constant(name)}, ${computeText(g, value)})`)};
    ${g.at(statement)};
    ${statement.level === 'EXCEPTION' ? failWith(g, js`${report}.error()`) : js`${report}.send(${g.connection}, ${constant(statement.level)});`}`;
}

export function compileAssert(g: Generator, statement: Assert): Code {
  const message = statement.message ? computeText(g, statement.message) : js`null`;
  return js`
    if (${g.connection}.setting('plpgsql.check_asserts') === 'on' && !(${condition(g, statement.condition)})) {
      ${fail}('assert_failure', ${message} ?? 'assertion failed');
    }`;
}

export function compileGetDiagnostics(g: Generator, statement: GetDiagnostics): Code {
  if (statement.stacked && !g.caught)
    return js`${g.at(statement)}; ${outsideHandler('GET STACKED DIAGNOSTICS')}`;
  return js`${g.at(statement)}; ${statement.items.map(({ target, item }) => store(g, target, diagnostic(g, item)))}`;
}

function diagnostic(g: Generator, item: DiagnosticsItem): Computed {
  if (item === 'row_count')
    return ofType(js`${g.frame}.rowCount`, { type: TYPE.int8, typmod: NO_TYPMOD });
  if (item === 'pg_routine_oid')
    return ofType(js`${g.unit.routine?.oid ?? 0}`, { type: TYPE.oid, typmod: NO_TYPMOD });
  return ofType(
    item === 'pg_context'
      ? js`${currentContext}(${g.connection})`
      : js`${STACKED_DIAGNOSTICS[item]}(${g.caught})`,
    TEXT,
  );
}

import { constant, js, name, type Code } from '../../../codegen/code.js';
import type { Block, Exceptions, Variable } from '../ast.js';
import { matches } from '../runtime/messages.js';
import { assignInitial } from './assignments.js';
import { failWith, type Protection } from './failures.js';
import type { Generator } from './generator.js';
import { compileStatements } from './statements.js';

export function compileBlock(g: Generator, block: Block): Code {
  const exit = name('exit');
  const declarations = block.variables.map((variable) =>
    g.during(
      {
        text: ` line ${variable.line} during statement block local variable initialization`,
        declarationLine: variable.line,
      },
      () => initialize(g, variable),
    ),
  );
  const body = g.inside({ jumps: { label: block.label, exit } }, () =>
    block.exceptions ? protect(g, block, block.exceptions) : compileStatements(g, block.body),
  );
  return js`${block !== g.body.block && js`${g.frame}.staleLine = undefined;`} ${declarations} ${exit}: { ${body} }`;
}

function initialize(g: Generator, variable: Variable): Code {
  if (variable.initial)
    return js`${g.slot(variable)} = null; ${assignInitial(g, variable, variable.initial)}`;
  const isDomain = g.cx.type(variable.type).kind === 'domain' && variable.origin === 'declared';
  return js`${g.slot(variable)} = null; ${isDomain && js`${g.at(variable)}; ${g.connection}.checkDomain(${variable.type}, null);`}`;
}

/**
 * A subtransaction, which an error rolls back before a handler is chosen. Variables keep their
 * values.
 */
function protect(g: Generator, block: Block, { handlers, sqlstate, sqlerrm }: Exceptions): Code {
  const savepoint = g.locals.add('savepoint');
  const caught = g.locals.add('caught');
  const thrown = g.locals.add('thrown');
  const done = name('done');
  const failed = name('failed');
  const exception = name('exception');
  const release = js`${g.connection}.transaction.release(${savepoint});`;
  const protection: Protection = { leave: release, isProtected: true, failed, thrown };
  const body = g.inside(protection, () => compileStatements(g, block.body));
  const choices = handlers.map((handler) => {
    const statements = g.inside({ caught }, () => compileStatements(g, handler.body));
    return js`if (${matches}(${constant(handler.conditions)}, ${caught})) { ${g.count(handler)} ${statements} } else `;
  });
  return js`
    ${g.slot(sqlstate)} = ${g.slot(sqlerrm)} = null;
    ${savepoint} = ${g.connection}.transaction.savepoint();
    ${done}: {
      ${failed}: try {
        ${body}
        ${release}
        break ${done};
      } catch (${exception}) {
        ${thrown} = ${exception};
      }
      ${caught} = ${g.connection}.recover(${thrown}, ${savepoint}, ${g.frame});
      ${g.frame}.resume();
      ${g.slot(sqlstate)} = ${caught}.code;
      ${g.slot(sqlerrm)} = ${caught}.message;
      ${choices} { ${failWith(g, caught)} }
    }`;
}

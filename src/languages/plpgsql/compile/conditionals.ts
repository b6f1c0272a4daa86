import { constant, js, type Code } from '../../../codegen/code.js';
import type { Typed } from '../../../tree/expression.js';
import type { Environment } from '../../../types/environment.js';
import { TYPE } from '../../../types/oids.js';
import { RecordValue, type Value } from '../../../types/value.js';
import type { Case, If } from '../ast.js';
import { fail } from '../runtime/messages.js';
import { compute, condition } from './expressions.js';
import type { Generator } from './generator.js';
import { compileStatements } from './statements.js';

export function compileIf(g: Generator, statement: If): Code {
  return choose(g, statement, js``);
}

export function compileCase(g: Generator, statement: Case): Code {
  const subject = statement.subject && keepSubject(g, statement.subject);
  const noMatch = js`${g.at(statement)}; ${fail}('case_not_found', 'case not found', 'CASE statement is missing ELSE part.');`;
  return js`${subject} ${choose(g, statement, noMatch)}`;
}

function choose(g: Generator, { branches, otherwise }: If | Case, withoutElse: Code): Code {
  const tests = branches.map(
    (branch) =>
      js`if (${condition(g, branch.condition)}) { ${g.count(branch)} ${compileStatements(g, branch.body)} } else `,
  );
  return js`${tests} { ${g.count(branches)} ${otherwise ? compileStatements(g, otherwise) : withoutElse} }`;
}

function keepSubject(g: Generator, { sql, variable }: NonNullable<Case['subject']>): Code {
  const { value, type, fixedType } = compute(g, sql);
  if (fixedType) g.fixedTypes.set(variable, fixedType);
  return js`${g.slot(variable)} = ${fixedType ? value : js`${constant(boxer())}(${g.connection}, ${value}, ${type})`};`;
}

/** Makes a value the only field of a record, whose shape then tells the conditions its type. */
function boxer(): (env: Environment, value: Value, type: Typed) => RecordValue {
  let last: RecordValue['shape'] | undefined;
  return (env, value, { type, typmod }) => {
    if (last?.fields[0].type.oid !== type || last.fields[0].typmod !== typmod) {
      last = { oid: TYPE.record, fields: [{ name: 'subject', type: env.type(type), typmod }] };
    }
    return new RecordValue(last, [value]);
  };
}

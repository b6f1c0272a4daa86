import { resolveCollation } from '../../../analyze/type-name.js';
import { TYPE } from '../../../types/oids.js';
import type { Variable, VariableType } from '../ast.js';
import { plainType, readDataType } from './data-types.js';
import type { Parser } from './parser.js';
import { readExpression, readStatement } from './sql-text.js';
import type { Token } from './tokens.js';

/** Everything from DECLARE, if it is there, up to BEGIN. */
export function readDeclarations(p: Parser): Variable[] {
  const firstNew = p.variables.length;
  if (!p.accept('declare')) return [];
  while (!p.at('begin')) {
    if (p.accept('declare')) continue;
    if (p.at('<<')) {
      const opening = p.take();
      p.identifier();
      p.expect('>>');
      throw p.error(
        'syntax_error',
        'block label must be placed before DECLARE, not after',
        opening,
      );
    }
    const name = p.newName();
    if (p.accept('alias')) readAlias(p, name);
    else if (p.at('cursor', 'scroll', 'no')) readCursor(p, name);
    else readVariable(p, name);
  }
  return p.variables.slice(firstNew);
}

function readAlias(p: Parser, name: Token): void {
  p.expect('for');
  const token = p.peek();
  if (token.names.length === 0) throw p.syntaxError();
  const found = p.scope.resolve(p.take().names);
  if (!found)
    throw p.error('undefined_object', `variable "${token.names.join('.')}" does not exist`, token);
  p.expect(';');
  p.scope = p.scope.declare(name.value, found.variable);
}

export function readScrollOption(p: Parser): boolean | undefined {
  if (p.accept('scroll')) return true;
  if (!p.accept('no')) return undefined;
  p.expect('scroll');
  return false;
}

function readCursor(p: Parser, name: Token): void {
  const scroll = readScrollOption(p);
  p.expect('cursor');
  const cursor = p.within({ name: name.value, of: 'cursor' }, () => {
    const parameters: Variable[] = [];
    if (p.accept('(')) {
      do {
        const parameter = p.newName();
        parameters.push(p.declare(parameter.value, 'cursor argument', readDataType(p), parameter));
      } while (p.accept(','));
      p.expect(')');
      p.nextNumber();
    }
    p.expect('is', 'for');
    return { parameters, scroll, query: readStatement(p) };
  });
  p.declare(name.value, 'declared', plainType(p, TYPE.refcursor), name, { cursor });
}

function readVariable(p: Parser, name: Token): void {
  const constant = p.accept('constant') !== undefined;
  const type = withCollation(p, readDataType(p));
  const not = p.at('not') ? p.take() : undefined;
  if (not) p.expect('null');
  const initial =
    p.expect(';', ':=', '=', 'default').spelling === ';' ? undefined : readExpression(p);
  p.declare(name.value, 'declared', type, name, { constant, notNull: not !== undefined, initial });
  if (not && !initial) {
    throw p.error(
      'null_value_not_allowed',
      `variable "${name.value}" must have a default value, since it's declared NOT NULL`,
      not,
    );
  }
}

function withCollation(p: Parser, declared: VariableType): VariableType {
  if (!p.at('collate')) return declared;
  const keyword = p.take();
  if (p.peek().names.length === 0) throw p.syntaxError();
  const collation = resolveCollation(p.cx, [...p.take().names]);
  if (p.cx.type(declared.type).collation === undefined) {
    throw p.error(
      'datatype_mismatch',
      `collations are not supported by type ${p.cx.typeName(declared.type)}`,
      keyword,
    );
  }
  return { ...declared, collation };
}

import { resolveTypeName } from '../../../analyze/type-name.js';
import { qualifiedName, requireRelation, requireSchema } from '../../../catalog/namespace.js';
import { columnIndex, type Relation } from '../../../catalog/relations.js';
import { OwnFailure, sqlError, SqlError } from '../../../errors/sql-error.js';
import { nodeAs } from '../../../syntax/nodes.js';
import { parseStatements } from '../../../syntax/parser.js';
import { byteLength } from '../../../syntax/positions.js';
import { NO_TYPMOD } from '../../../types/type.js';
import type { Oid } from '../../../types/value.js';
import type { VariableType } from '../ast.js';
import type { Parser } from './parser.js';

const AFTER_TYPE = ['collate', 'not', '=', ':=', 'default', ';'];
const CAST = 'SELECT CAST(NULL AS ';

export function readDataType(p: Parser): VariableType {
  const { names } = p.peek();
  const attribute = names.length > 0 && p.peek(1).spelling === '%' ? p.peek(2).spelling : undefined;
  if (attribute !== 'type' && attribute !== 'rowtype') return readTypeName(p);
  for (let i = 0; i < 3; i++) p.take();
  const copied = attribute === 'type' ? typeOf(p, names) : rowTypeOf(p, names);
  return readArrayBounds(p) ? arrayOf(p, copied) : copied;
}

/** A type with no COLLATE clause. If it is collatable, it takes the collation of the call. */
export function plainType(p: Parser, type: Oid, typmod = NO_TYPMOD): VariableType {
  const { collation } = p.header;
  return collation !== undefined && p.cx.type(type).collation !== undefined
    ? { type, typmod, collation }
    : { type, typmod };
}

function readTypeName(p: Parser): VariableType {
  const { start } = p.peek();
  for (let depth = 0; !p.at(...AFTER_TYPE) && !(depth === 0 && p.at(',', ')'));) {
    const token = p.take();
    if (token.kind === 'end')
      throw p.syntaxError(
        depth > 0 ? 'mismatched parentheses' : 'incomplete data type declaration',
        token,
      );
    if (token.spelling === '(') depth++;
    if (token.spelling === ')') depth--;
  }
  const text = p.source.slice(start, p.peek().start);
  if (text === '') throw p.syntaxError('missing data type declaration');
  try {
    const select = nodeAs(parseStatements(`${CAST}${text})`)[0].node, 'SelectStmt');
    const cast = nodeAs(select?.targetList?.[0], 'ResTarget')?.val;
    const typeName = nodeAs(cast, 'TypeCast')?.typeName;
    if (!typeName || typeName.setof)
      throw sqlError('syntax_error', `invalid type name "${text}"`, { location: CAST.length });
    const { type, typmod } = resolveTypeName(p.cx, typeName);
    return plainType(p, type, typmod);
  } catch (error) {
    if (!(error instanceof SqlError) || error instanceof OwnFailure) throw error;
    const within = (error.fields.location ?? CAST.length) - CAST.length;
    const message = within >= byteLength(text) ? 'syntax error at end of input' : error.message;
    const innerContext = error.message.startsWith('syntax error')
      ? [{ text: `invalid type name "${text}"` }]
      : undefined;
    throw new SqlError(error.code, message, {
      ...error.fields,
      innerContext,
      location: p.locationAt(start) + within,
    });
  }
}

function typeOf(p: Parser, names: readonly string[]): VariableType {
  const found = p.scope.resolve(names);
  if (found?.used === names.length) {
    const { type, typmod, collation } = found.variable;
    return { type, typmod, collation };
  }
  if (names.length === 1)
    throw sqlError('undefined_object', `variable "${names[0]}" does not exist`);
  const relation = relationNamed(p, names.slice(0, -1));
  const columnName = names[names.length - 1];
  const column = relation.columns[columnIndex(relation, columnName)];
  if (!column)
    throw sqlError(
      'undefined_column',
      `column "${columnName}" of relation "${relation.name}" does not exist`,
    );
  return { type: column.type, typmod: column.typmod, collation: column.collation };
}

function rowTypeOf(p: Parser, names: readonly string[]): VariableType {
  const { rowType, name } = relationNamed(p, names);
  if (rowType === undefined)
    throw sqlError('wrong_object_type', `relation "${name}" does not have a composite type`);
  return plainType(p, rowType);
}

function relationNamed(p: Parser, names: readonly string[]): Relation {
  const name = qualifiedName(p.cx, names);
  if (name.schema !== undefined) requireSchema(p.cx, name.schema);
  return requireRelation(p.cx, name);
}

/**
 * Reads `ARRAY` or `[n]` suffixes, and returns whether there were any. As everywhere in SQL, their
 * number and sizes are ignored.
 */
function readArrayBounds(p: Parser): boolean {
  let isArray = p.accept('array') !== undefined;
  while (p.accept('[')) {
    if (p.peek().kind === 'number') p.take();
    if (!p.accept(']')) throw p.syntaxError('syntax error, expected "]"');
    isArray = true;
  }
  return isArray;
}

function arrayOf(p: Parser, element: VariableType): VariableType {
  const { kind, array } = p.cx.type(element.type);
  if (kind === 'array') return element;
  if (array === undefined)
    throw sqlError(
      'undefined_object',
      `could not find array type for data type ${p.cx.typeName(element.type)}`,
    );
  return { ...element, type: array };
}

/*
 * A long INSERT of plain literals, as dumps and seed files have, costs far more to parse and
 * analyse than to run. So only its head is parsed. The rows are read here, straight into
 * values, and become the parameter of an INSERT ... SELECT that all such texts share. Whatever is
 * unusual or wrong sends the text the ordinary way, so errors and their positions are unchanged.
 */
import { analyzeStatement } from '../../analyze/statement.js';
import { liveColumns, type Column } from '../../catalog/relations.js';
import { SqlError } from '../../errors/sql-error.js';
import { nodeAs, nodesAs } from '../../syntax/nodes.js';
import type { InsertStmt } from '../../syntax/parse-tree.js';
import { parseStatements, type ParsedStatement } from '../../syntax/parser.js';
import { TYPE } from '../../types/oids.js';
import { readValue } from '../../types/text-io.js';
import { baseOf, NO_TYPMOD, type Field } from '../../types/type.js';
import { ArrayValue, RecordValue, type Oid, type Row, type Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { Executable, PlanUse } from '../executable.js';
import type { BoundStatement, Origin, ReadyStatement } from './prepared.js';
import { cachedStatements } from './texts.js';

const SHORTEST_TEXT = 1000;
const HEAD = /^\s*insert\s+into\s(?:"[^"]*"|[\w\s.,()\u0080-\uffff])*?[\s)](?=values\s*\()/i;
const SPACE = String.raw`[ \t\r\n]*`;
/** Negative zero is left out, as it has no sign when it is written as a number. */
const NUMBER = String.raw`(?:-(?=[0.]*[1-9]))?\d+(?:\.\d+)?`;
const CELL = new RegExp(
  `${SPACE}('[^'\0]*(?:''[^'\0]*)*'|${NUMBER}|null|true|false)${SPACE}([,)])`,
  'iy',
);
const FIRST_ROW = /values[ \t\r\n]*\(/iy;
const NEXT_ROW = new RegExp(`${SPACE},${SPACE}\\(`, 'y');
const END = new RegExp(`${SPACE}(?:;${SPACE})?$`, 'y');

const NUMBER_TYPES = new Set<Oid>([
  TYPE.int2,
  TYPE.int4,
  TYPE.int8,
  TYPE.numeric,
  TYPE.float4,
  TYPE.float8,
]);

interface WrittenRows {
  /** Every literal as it is written, row after row. */
  readonly cells: readonly string[];
  readonly width: number;
}

function endOfMatch(pattern: RegExp, text: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

/** `undefined` unless the text has nothing from `start` on but VALUES and rows of one width. */
function rowsIn(sql: string, start: number): WrittenRows | undefined {
  const cells: string[] = [];
  let width = 0;
  let rowStart = 0;
  let offset = endOfMatch(FIRST_ROW, sql, start);
  while (offset !== undefined) {
    CELL.lastIndex = offset;
    const match = CELL.exec(sql);
    if (!match) return undefined;
    cells.push(match[1]);
    offset = CELL.lastIndex;
    if (match[2] === ',') continue;
    width ||= cells.length;
    if (cells.length - rowStart !== width) return undefined;
    rowStart = cells.length;
    const next = endOfMatch(NEXT_ROW, sql, offset);
    if (next === undefined && endOfMatch(END, sql, offset) !== undefined) return { cells, width };
    offset = next;
  }
  return undefined;
}

/** `undefined` if the literal would need a cast. */
function valueOf(cx: ExecutionContext, cell: string, { type, typmod }: Field): Value | undefined {
  switch (cell[0]) {
    case "'": {
      const text = cell.slice(1, -1);
      return readValue(type, text.includes("'") ? text.replaceAll("''", "'") : text, cx, typmod);
    }
    case 'n':
    case 'N':
      return null;
    case 't':
    case 'T':
      return type.oid === TYPE.bool ? true : undefined;
    case 'f':
    case 'F':
      return type.oid === TYPE.bool ? false : undefined;
    default:
      return NUMBER_TYPES.has(type.oid) ? readValue(type, cell, cx, typmod) : undefined;
  }
}

/** A domain's constraints are left for the INSERT to check, row by row. */
function fieldFor(cx: ExecutionContext, column: Column, position: number): Field {
  const type = cx.type(column.type);
  const typmod = type.base ? (type.baseTypmod ?? NO_TYPMOD) : column.typmod;
  return { name: `column${position + 1}`, type: baseOf(type), typmod };
}

class LiteralRowsInsert implements ReadyStatement {
  constructor(
    /** Its node has one row of NULLs. */
    readonly parsed: ParsedStatement,
    private readonly insert: InsertStmt,
    private readonly head: string,
    private readonly rows: WrittenRows,
    private readonly origin: Origin,
  ) {}

  plan(cx: ExecutionContext): Executable {
    return this.asWritten(cx).plan(cx);
  }

  bind(cx: ExecutionContext, parameters: Row, use: PlanUse): BoundStatement {
    const { frame } = cx;
    try {
      const bound = this.bindRows(cx);
      if (bound) return bound;
    } catch (error) {
      if (!(error instanceof SqlError) || error.is('query_canceled')) throw error;
      cx.frame = frame;
    }
    return this.asWritten(cx).bind(cx, parameters, use);
  }

  private asWritten(cx: ExecutionContext): ReadyStatement {
    return cachedStatements(cx, this.parsed.source, [], this.origin)[0];
  }

  private targetColumns(cx: ExecutionContext): Column[] {
    const statement = analyzeStatement(cx, this.parsed.node, {});
    if (statement.kind !== 'insert') return [];
    const relation = cx.catalog.get('relation', statement.target.relation);
    const columns = liveColumns(relation).map((position) => relation.columns[position]);
    if (!this.insert.cols) return columns.slice(0, this.rows.width);
    return nodesAs(this.insert.cols, 'ResTarget').flatMap(({ name, indirection }) =>
      columns.filter((column) => column.name === name && !indirection),
    );
  }

  private bindRows(cx: ExecutionContext): BoundStatement | undefined {
    const { cells, width } = this.rows;
    const columns = this.targetColumns(cx);
    const fields = columns.map((column, i) => fieldFor(cx, column, i));
    if (fields.length !== width) return undefined;
    const shape = { oid: TYPE.record, fields };
    const records: RecordValue[] = [];
    for (let first = 0; first < cells.length; first += width) {
      cx.tick();
      const row: Value[] = [];
      for (let i = 0; i < width; i++) {
        const value = valueOf(cx, cells[first + i], fields[i]);
        if (value === undefined) return undefined;
        row.push(value);
      }
      records.push(new RecordValue(shape, row));
    }
    const definitions = fields.map(
      ({ name, type, typmod }) => `${name} ${cx.typeName(type.oid, typmod)}`,
    );
    const outputs = fields.map(({ name, type }, i) =>
      type.oid === columns[i].type ? name : `${name}::${cx.typeName(columns[i].type)}`,
    );
    // In a list of rows, each is checked against its domains before its defaults are computed.
    const hasDomains = fields.some(({ type }, i) => type.oid !== columns[i].type);
    const fence = hasDomains && records.length > 1 ? 'OFFSET 0' : '';
    const source = `pg_catalog.unnest($1) AS (${definitions.join(', ')})`;
    const sql = `${this.head}SELECT ${outputs.join(', ')} FROM ${source} ${fence}`;
    const [shared] = cachedStatements(cx, sql, [TYPE.recordArray], this.origin);
    return { executable: shared.plan(cx), values: [ArrayValue.of(records)] };
  }
}

/** `undefined` for any text but a long INSERT of plain literals. */
export function literalRowsInsert(sql: string, origin: Origin): ReadyStatement | undefined {
  const head = sql.length < SHORTEST_TEXT ? undefined : HEAD.exec(sql)?.[0];
  const rows = head === undefined ? undefined : rowsIn(sql, head.length);
  if (head === undefined || !rows) return undefined;
  try {
    const [{ node }] = parseStatements(`${head}VALUES (${Array(rows.width).fill('NULL').join()})`);
    const insert = nodeAs(node, 'InsertStmt');
    const isPlain = insert?.selectStmt && nodeAs(insert.selectStmt, 'SelectStmt')?.valuesLists;
    if (!isPlain) return undefined;
    return new LiteralRowsInsert({ node, source: sql, text: sql }, insert, head, rows, origin);
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

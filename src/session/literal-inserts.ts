import { liveColumns, type Column } from '../catalog/relations.js';
import { SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Executable } from '../execute/executable.js';
import { Guarded } from '../execute/guard.js';
import { cachedStatements, PreparedStatement } from '../execute/prepared.js';
import { backslashesEscape } from '../syntax/backslash-strings.js';
import { longIdentifiers } from '../syntax/long-identifiers.js';
import { nodeAs, nodesAs } from '../syntax/nodes.js';
import type { Insert } from '../tree/query.js';
import { TYPE } from '../types/oids.js';
import { readValue } from '../types/text-io.js';
import type { Oid, Row } from '../types/value.js';
import { clientStatement } from './client-statement.js';

/*
 * Seed scripts and dumps are mostly one-row INSERTs that differ only in their literals, and parsing and analysing one
 * costs ten times as much as running it. Those that share a shape share a plan, with the literals as its parameters.
 * Whatever is in any way unusual, or fails, is left to the ordinary path, so errors and their positions are the same.
 */

const HEAD = /^\s*insert into (?:[\w.]|"[\w -]+")+ ?(?:\((?:[\w, ]|"[\w -]+")+\))?\s*(?<=[\s)])values\s*\(/i;
/** A string, a number that is not minus zero, or a keyword; then what follows it. */
const CELL =
  /\s*(?:'([^'\0]*(?:''[^'\0]*)*)'|((?:-(?=[0.]*[1-9]))?\d+(?:\.\d+)?)|(null|true|false|default))\s*(,|\)\s*(?:;\s*)?$)/iy;
/** Whitespace that JavaScript knows and SQL does not. */
const ODD_SPACE = /[^\S \t\r\n]/;

/** For these, a number reads the same as the string of its digits. */
const NUMBER_TYPES: readonly Oid[] = [TYPE.int2, TYPE.int4, TYPE.int8, TYPE.numeric, TYPE.float8];

/** How often a shape must come before it is worth generating code for. */
const SIGHTINGS = 4;
const CACHED_SHAPES = 500;
const LONGEST_TEXT = 20_000;

interface Shape {
  readonly prepared: PreparedStatement;
  /** Where each parameter goes. */
  readonly columns: readonly Column[];
}

const shapes = new Map<string, { sightings: number; readonly shape: Guarded<Shape | undefined> }>();

/** A shared plan, with one statement's literals. */
export class LiteralInsert extends PreparedStatement {
  constructor(
    private readonly shared: PreparedStatement,
    sql: string,
    readonly literals: Row,
    private readonly epoch: number,
  ) {
    super({ node: shared.parsed.node, source: sql, text: sql }, 'client');
  }

  /** The literals were read as the columns' types, so they are of no use once the catalog has changed. */
  override plan(cx: ExecutionContext): Executable {
    return (cx.epoch === this.epoch ? this.shared : cachedStatements(cx, this.parsed.source, [], 'client')[0]).plan(cx);
  }
}

export function asLiteralInsert(cx: ExecutionContext, sql: string): LiteralInsert | undefined {
  const head = sql.length <= LONGEST_TEXT ? HEAD.exec(sql)?.[0] : undefined;
  if (head === undefined || backslashesEscape(cx) || ODD_SPACE.test(sql)) return undefined;
  const cells: RegExpExecArray[] = [];
  let template = head;
  CELL.lastIndex = head.length;
  for (let isLast = false; !isLast;) {
    const cell = CELL.exec(sql);
    if (!cell) return undefined;
    isLast = cell[4] !== ',';
    template += `${cell[3] ?? `$${cells.push(cell)}`}${isLast ? ')' : ','}`;
  }
  const { frame } = cx;
  try {
    const shape = shapeOf(cx, template);
    if (!shape || cells.some((cell, i) => cell[2] && !NUMBER_TYPES.includes(shape.columns[i].type))) return undefined;
    const literals = shape.columns.map(({ type, typmod }, i) =>
      readValue(cx.type(type), cells[i][2] ?? cells[i][1].replaceAll("''", "'"), cx, typmod),
    );
    return new LiteralInsert(shape.prepared, sql, literals, cx.epoch);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    cx.frame = frame;
    return undefined;
  }
}

function shapeOf(cx: ExecutionContext, template: string): Shape | undefined {
  let entry = shapes.get(template);
  if (!entry) {
    if (shapes.size >= CACHED_SHAPES) shapes.clear();
    shapes.set(template, (entry = { sightings: 0, shape: new Guarded((current) => analyzeShape(current, template)) }));
  }
  return ++entry.sightings > SIGHTINGS ? entry.shape.get(cx) : undefined;
}

function analyzeShape(cx: ExecutionContext, template: string): Shape | undefined {
  const { prepared, parameterTypes } = clientStatement(cx, template, []);
  const table = cx.catalog.get('relation', (prepared!.plan(cx).statement as Insert).target.relation);
  if (table.variant !== 'table' || prepared!.readsSession || longIdentifiers(template).length > 0) return undefined;
  const live = liveColumns(table).map((position) => table.columns[position]);
  const named = nodesAs(nodeAs(prepared!.parsed.node, 'InsertStmt')!.cols, 'ResTarget');
  const targets = named.length === 0 ? live : named.map(({ name }) => live.find((column) => column.name === name)!);
  const cells = template.slice(template.lastIndexOf('(') + 1).split(',');
  const columns = targets.filter((_, i) => cells[i]?.startsWith('$'));
  // Reading a domain, or what may hold one, runs the user's constraints, which must not run twice.
  const isPlain = ({ type }: Column, i: number): boolean =>
    type === parameterTypes[i] && ['base', 'enum'].includes((cx.type(type).element ?? cx.type(type)).kind);
  return columns.every(isPlain) ? { prepared: prepared!, columns } : undefined;
}

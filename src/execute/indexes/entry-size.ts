/* PostgreSQL refuses a row whose B-tree entry, once compressed, is over a third of a page. */
import type { Index } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Position } from '../../storage/heap.js';
import { PAGE_BITS, PAGE_SIZE } from '../../storage/page.js';
import { columnOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { NO_ROWS } from '../runtime/rows.js';
import { tableFields } from '../writes/messages.js';
import { compressedSize } from './compressed-size.js';
import { imagerOf, LENGTH_WORD, type Imager } from './stored-images.js';

const LARGEST_ENTRY = 2704;
const LARGEST_TUPLE = 8191;
/** Longer values are compressed, and shorter ones than `SHORT_VALUE` have a one-byte length. */
const LARGEST_PLAIN_VALUE = 510;
const SHORT_VALUE = 127;
const TUPLE_HEADER = 8;
/** An entry fits if its long values have no more bytes than this, whatever else it has. */
const SURELY_FITS = 2000;
/** The size in a message is exact only up to here, which bounds the work of finding it. */
const LARGEST_COUNTED = 1 << 20;

interface Part {
  readonly read: CompiledExpression;
  readonly length: number;
  readonly imager: Imager | undefined;
}

export class EntryLimit {
  private readonly longParts: readonly Part[];

  private constructor(
    private readonly index: Index,
    private readonly parts: readonly Part[],
    private readonly covers: CompiledExpression | undefined,
  ) {
    this.longParts = parts.filter(({ imager }) => imager);
  }

  /**
   * Nothing for an index whose entries are always short. What a user's function returns is not
   * measured, since that would call it once more than PostgreSQL does.
   */
  static of(cx: ExecutionContext, index: Index): EntryLimit | undefined {
    const { columns } = cx.catalog.get('relation', index.table);
    const isUsers = (node: Expression): boolean =>
      node.kind === 'call' && cx.catalog.get('routine', node.routine).language !== 'internal';
    const values = [
      ...index.keys.map(({ expression }) => expression),
      ...index.include.map((column) => columnOf(OWN_ROW, column, columns[column])),
    ].filter((value) => !findExpression(value, isUsers));
    if (index.method !== 'btree' || !values.some(({ type }) => imagerOf(cx.type(type))))
      return undefined;
    const parts = values.map((value) => {
      const type = cx.type(value.type);
      return { read: compileExpression(cx, value), length: type.length, imager: imagerOf(type) };
    });
    return new EntryLimit(index, parts, index.predicate && compileExpression(cx, index.predicate));
  }

  check(cx: ExecutionContext, row: Row, position: Position): void {
    const { longParts, covers } = this;
    if (covers && !covers(cx, NO_ROWS, row)) return;
    let most = 0;
    for (let i = 0; i < longParts.length; i++) {
      const value = longParts[i].read(cx, NO_ROWS, row);
      if (typeof value === 'string') most += 3 * value.length;
      else if (value !== null) most += longParts[i].imager?.(value as never).length ?? 0;
    }
    if (most <= SURELY_FITS) return;
    const size = this.sizeOf(cx, row);
    if (size > LARGEST_ENTRY) throw this.refusal(cx, size, position);
  }

  private sizeOf(cx: ExecutionContext, row: Row): number {
    let size = 0;
    let hasNull = false;
    for (const { read, length, imager } of this.parts) {
      const value = read(cx, NO_ROWS, row);
      if (value === null) hasNull = true;
      else if (length > 0) size = aligned(size, length <= 8 ? length : 1) + length;
      else size = withImage(size, imager?.(value as never) ?? '');
    }
    return aligned(size + (hasNull ? 2 : 1) * TUPLE_HEADER, 8);
  }

  private refusal(cx: ExecutionContext, size: number, position: Position): SqlError {
    const { name } = this.index;
    if (size > LARGEST_TUPLE)
      return sqlError(
        'program_limit_exceeded',
        `index row requires ${size} bytes, maximum size is ${LARGEST_TUPLE}`,
      );
    const table = cx.catalog.get('relation', this.index.table);
    const tid = `(${position >> PAGE_BITS},${(position % PAGE_SIZE) + 1})`;
    const detail = `Index row references tuple ${tid} in relation "${table.name}".`;
    const hint =
      'Values larger than 1/3 of a buffer page cannot be indexed.\n' +
      'Consider a function index of an MD5 hash of the value, or use full text indexing.';
    return sqlError(
      'program_limit_exceeded',
      `index row size ${size} exceeds btree version 4 maximum ${LARGEST_ENTRY} for index "${name}"`,
      { ...tableFields(cx, table, name, detail), hint },
    );
  }
}

function aligned(size: number, unit: number): number {
  return Math.ceil(size / unit) * unit;
}

/** The size of an entry so far, with one more value of varying length. */
function withImage(size: number, bytes: string): number {
  if (bytes.length < SHORT_VALUE) return size + 1 + bytes.length;
  const isLong = bytes.length + LENGTH_WORD > LARGEST_PLAIN_VALUE;
  const compressed = isLong ? compressedSize(bytes, LARGEST_COUNTED) : undefined;
  return (
    aligned(size, 4) +
    LENGTH_WORD +
    (compressed === undefined ? bytes.length : LENGTH_WORD + compressed)
  );
}

import type { Relation } from '../../catalog/relations.js';
import { withContext, type ContextLine, type Frame } from '../../errors/frame.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import type { CopyInput, ExecutionContext } from '../../execute/context.js';
import { compileExpression } from '../../execute/evaluate.js';
import { defaultOf } from '../../plan/rewrite/defaults.js';
import { truncateIdentifier } from '../../syntax/identifiers.js';
import { readValue } from '../../types/text-io.js';
import type { Type } from '../../types/type.js';
import type { Row, Value } from '../../types/value.js';
import { notify } from '../notices.js';
import { splitFields, type CopyField } from './fields.js';
import { badFormat, LineReader } from './line-reader.js';
import type { ColumnChoice, CopyOptions } from './options.js';

const MAX_SHOWN_BYTES = 100;

function abridged(text: string): string {
  const shown = truncateIdentifier(text, MAX_SHOWN_BYTES);
  return shown === text ? text : `${shown}...`;
}

function shownField(field: string | null): string {
  return field === null ? 'null input' : `"${abridged(field)}"`;
}

interface InputColumn {
  readonly name: string;
  readonly type: Type;
  readonly typmod: number;
  readonly forceNotNull: boolean;
  readonly forceNull: boolean;
  readonly defaultValue: (() => Value) | undefined;
}

/**
 * Turns COPY data into rows. The reader is also a frame on the CONTEXT stack, so that an error
 * names the line and column being read.
 */
export class RowReader implements Frame {
  parent: Frame | undefined = undefined;
  depth = 0;
  /** The current line's text, or `undefined` while the next is being read. */
  line: string | undefined = undefined;
  skipped = 0;
  private readonly lines: LineReader;
  private readonly columns: readonly InputColumn[];
  private column: InputColumn | undefined = undefined;
  private field: string | null = null;

  constructor(
    private readonly cx: ExecutionContext,
    private readonly relation: Relation,
    positions: readonly number[],
    private readonly options: CopyOptions,
    data: CopyInput,
  ) {
    this.lines = new LineReader(data, options);
    this.columns = positions.map((position) => {
      const column = relation.columns[position];
      const { name, typmod } = column;
      const isChosen = (choice: ColumnChoice): boolean =>
        choice === 'all' || !!choice?.includes(name);
      const expression =
        options.defaultMarker === undefined ? undefined : defaultOf(cx.catalog, column);
      const compute = expression && compileExpression(cx, expression);
      const defaultValue = compute && ((): Value => compute(cx, []));
      return {
        name,
        type: cx.type(column.type),
        typmod,
        forceNotNull: isChosen(options.forceNotNull),
        forceNull: isChosen(options.forceNull),
        defaultValue,
      };
    });
  }

  describe(): ContextLine[] {
    const { column, field, line } = this;
    const place = `COPY ${this.relation.name}, line ${this.lines.number}`;
    if (column) return [{ text: `${place}, column ${column.name}: ${shownField(field)}` }];
    return [{ text: line === undefined ? place : `${place}: "${abridged(line)}"` }];
  }

  *rows(): Generator<Row> {
    const { cx, options } = this;
    this.parent = cx.frame;
    this.depth = (cx.frame?.depth ?? 0) + 1;
    cx.frame = this;
    const header = options.header ? this.nextLine() : undefined;
    if (header !== undefined && options.header === 'match') this.matchHeader(header);
    for (let line = this.nextLine(); line !== undefined; line = this.nextLine()) {
      cx.tick();
      const fields = this.fields(line);
      const row = options.ignoreErrors ? this.rowOrSkip(fields) : this.row(fields);
      if (row) yield row;
    }
    cx.frame = this.parent;
  }

  private nextLine(): string | undefined {
    // An error in reading must not quote the previous line.
    this.line = undefined;
    this.line = this.lines.next();
    return this.line;
  }

  private matchHeader(line: string): void {
    const names = splitFields(line, this.options);
    const { columns } = this;
    if (names.length !== columns.length)
      throw badFormat(
        `wrong number of fields in header line: found ${names.length}, expected ${columns.length}`,
      );
    const at = columns.findIndex(({ name }, position) => names[position] !== name);
    if (at < 0) return;
    const got = names[at] === null ? `null value ("${this.options.nullMarker}")` : `"${names[at]}"`;
    throw badFormat(
      `column name mismatch in header line field ${at + 1}: got ${got}, expected "${columns[at].name}"`,
    );
  }

  private fields(line: string): CopyField[] {
    if (this.columns.length === 0 && line === '') return [];
    const fields = splitFields(line, this.options);
    if (fields.length > this.columns.length)
      throw badFormat('extra data after last expected column');
    return fields;
  }

  private row(fields: readonly CopyField[]): Row {
    const { columns, cx } = this;
    const { nullMarker } = this.options;
    const row: Value[] = [];
    for (let at = 0; at < columns.length; at++) {
      const column = columns[at];
      if (at >= fields.length) throw badFormat(`missing data for column "${column.name}"`);
      const field = fields[at];
      if (field === undefined) {
        if (!column.defaultValue)
          throw badFormat('unexpected default marker in COPY data', {
            detail: `Column "${column.name}" has no default value.`,
          });
        row.push(column.defaultValue());
        continue;
      }
      this.column = column;
      if (field === null) this.field = column.forceNotNull ? nullMarker : null;
      else this.field = column.forceNull && field === nullMarker ? null : field;
      row.push(readValue(column.type, this.field, cx, column.typmod));
      this.column = undefined;
    }
    return row;
  }

  /** ON_ERROR IGNORE forgives only a value that its column's type refuses. */
  private rowOrSkip(fields: readonly CopyField[]): Row | undefined {
    const { cx } = this;
    const { verbosity, rejectLimit = Infinity } = this.options;
    try {
      return this.row(fields);
    } catch (error) {
      if (
        !(error instanceof SqlError) ||
        !this.column ||
        cx.frame !== this ||
        !/^2[23]/.test(error.code)
      )
        throw error;
    }
    if (verbosity === 'verbose') {
      const value = shownField(this.field);
      const message = `skipping row due to data type incompatibility at line ${this.lines.number} for column "${this.column.name}": ${value}`;
      cx.frame = this.parent;
      withContext(
        cx,
        () => `COPY ${this.relation.name}`,
        () => notify(cx, message),
      );
      cx.frame = this;
    }
    this.skipped++;
    if (this.skipped > rejectLimit) {
      throw sqlError(
        'invalid_text_representation',
        `skipped more than REJECT_LIMIT (${rejectLimit}) rows due to data type incompatibility`,
      );
    }
    this.column = undefined;
    return undefined;
  }
}

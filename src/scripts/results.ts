import { converter } from '../builtins/json/conversion.js';
import { JSON_WRITER } from '../builtins/json/writers.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Outcome } from '../execute/context.js';
import type { Session } from '../session/session.js';
import { baseOf, type Type } from '../types/type.js';

export type TextRow = readonly (string | null)[];

/** Rows as a client sees them, in text. */
export interface Table {
  readonly columns: readonly { readonly name: string; readonly type: Type }[];
  readonly rows: readonly TextRow[];
  /** Lines to print in place of the row count. */
  readonly footers?: readonly string[];
}

export interface Result {
  readonly tag: string;
  readonly count: number;
  readonly table?: Table;
  /** The data of COPY TO STDOUT. */
  readonly copyOutput?: string;
}

export interface SendOptions {
  readonly copyInput?: Iterable<string>;
  /** Whether to give each value as `to_json` would, rather than as its type prints it. */
  readonly asJson?: boolean;
  /** Called before the commit, while the catalog still knows what has changed in it. */
  readonly onCatalogChange?: (before: Catalog, after: Catalog) => void;
}

/** Sends one message of SQL, as a client would. Throws an `SqlError`. */
export function send(
  session: Session,
  sql: string,
  { copyInput = '', asJson = false, onCatalogChange }: SendOptions = {},
): Result[] {
  session.startQuery(sql);
  const statements = session.parse(sql);
  const options = { inBatch: statements.length > 1, copyInput };
  const results = statements.map((statement) => {
    const before = session.cx.catalog;
    const outcome = session.execute(statement, options);
    if (session.cx.catalog !== before) onCatalogChange?.(before, session.cx.catalog);
    return session.attempt(() => resultOf(session, outcome, asJson));
  });
  session.sync();
  return results;
}

/** The rows of a query of our own. */
export function query(session: Session, sql: string, asJson = false): Table {
  return send(session, sql, { asJson })[0].table!;
}

function resultOf(
  { cx }: Session,
  { tag, count = 0, columns, rows = [], copyOutput }: Outcome,
  asJson: boolean,
): Result {
  if (!columns) return { tag, count, copyOutput: copyOutput?.lines.join('') };
  const typed = columns.map(({ name, type }) => ({ name, type: baseOf(cx.type(type)) }));
  const toJson = asJson ? typed.map(({ type }) => converter(type, JSON_WRITER)) : undefined;
  const texts = rows.map((row) =>
    typed.map(({ type }, i) => {
      const value = row[i];
      if (value === null) return null;
      return toJson ? toJson[i](cx, value) : type.format(value, cx);
    }),
  );
  return { tag, count: rows.length, table: { columns: typed, rows: texts } };
}

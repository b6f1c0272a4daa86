import { partitionAncestors } from '../../catalog/partitions.js';
import { isPlainSelect } from '../../plan/blocks.js';
import type { Snapshot } from '../../storage/snapshot.js';
import { conjunctsOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { sourcesOf, type Query, type RelationSource } from '../../tree/query.js';
import { freeSources } from '../../tree/walk.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext, RelationsInUse } from '../context.js';
import type { RowStream } from '../executable.js';
import { MISSING_ROW, type Location } from '../runtime/rows.js';

/** The tables whose current row WHERE CURRENT OF can ask a cursor for. */
export function trackedSources(query: Query): RelationSource[] {
  const tables = query.from.flatMap(sourcesOf).filter((source) => source.kind === 'relation');
  if (query.locks.length > 0)
    return tables.filter(({ id }) => query.locks.some(({ source }) => source === id));
  const isSimple =
    isPlainSelect({ ...query, limit: undefined, offset: undefined }) &&
    query.orderBy.length === 0 &&
    !conjunctsOf(query.where).some((condition) => becomesJoin(condition, tables));
  return isSimple && query.from.length === 1 && query.from[0].kind === 'relation' ? tables : [];
}

/** Whether PostgreSQL turns a condition on a subquery into a join, whose rows are not a table's. */
function becomesJoin(condition: Expression, tables: readonly RelationSource[]): boolean {
  const isNegated = condition.kind === 'logic' && condition.operator === 'not';
  const test = isNegated ? condition.args[0] : condition;
  if (test.kind !== 'subquery' || !test.query.from.some(({ kind }) => kind !== 'values'))
    return false;
  const outer = freeSources(test);
  const readsTable = tables.some(({ id }) => outer.has(id));
  return readsTable && (test.mode === 'exists' || (test.mode === 'any' && !isNegated));
}

/** A position among the tracked sources, or why there is none. */
type Place = number | Exclude<ReturnType<RowStream['currentPosition']>, Location>;

/** A query that is part-way through. Its snapshot is kept until it is closed. */
export class QueryStream implements RowStream {
  private lastAsked: { relation: Oid; place: Place } | undefined = undefined;

  constructor(
    private readonly cx: ExecutionContext,
    private readonly query: Query,
    private readonly snapshot: Snapshot,
    private readonly rows: Iterator<Row>,
    private readonly locations: readonly Location[],
    relations: RelationsInUse,
  ) {
    const oids = relations.map(([{ oid }]) => oid);
    cx.transaction.cursors.hold(snapshot, oids);
  }

  read(count: number, rows: Row[]): void {
    const { cx } = this;
    const outer = cx.snapshot;
    cx.snapshot = this.snapshot;
    try {
      for (let left = count; left > 0; left--) {
        const step = this.rows.next();
        if (step.done) break;
        rows.push(step.value);
      }
    } finally {
      cx.snapshot = outer;
    }
  }

  close(): void {
    this.cx.transaction.cursors.drop(this.snapshot);
  }

  currentPosition(relation: Oid): ReturnType<RowStream['currentPosition']> {
    if (this.lastAsked?.relation !== relation)
      this.lastAsked = { relation, place: this.placeOf(relation) };
    const { place } = this.lastAsked;
    return typeof place === 'number' ? (this.locations[place] ?? (MISSING_ROW as Location)) : place;
  }

  private placeOf(relation: Oid): Place {
    const { catalog } = this.cx;
    const wanted = [
      relation,
      ...partitionAncestors(catalog, catalog.get('relation', relation)).map(({ oid }) => oid),
    ];
    const tracked = trackedSources(this.query);
    const matches = tracked.filter((source) => wanted.includes(source.relation));
    if (matches.length === 0) return this.query.locks.length > 0 ? 'not locked' : undefined;
    return matches.length > 1 ? 'locked twice' : tracked.indexOf(matches[0]);
  }
}

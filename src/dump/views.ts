import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import type { CatalogObject } from '../catalog/objects.js';
import { liveColumns, type MaterializedView, type View } from '../catalog/relations.js';
import { columnList } from '../deparse/definitions/indexes.js';
import { dollarQuoted } from '../deparse/definitions/routines.js';
import { statementText } from '../deparse/index.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { compareText } from '../types/text.js';
import type { Oid } from '../types/value.js';
import { makersOf, needsOf } from './needs.js';
import {
  columnTuning,
  creation,
  designation,
  statement,
  storageOptions,
  typeText,
} from './phrases.js';
import type { Step } from './steps.js';
import { defaultStep } from './tables.js';

function queryText(cx: Context, view: View | MaterializedView): string {
  return statementText(cx, view.query, { columnNames: view.columns.map(({ name }) => name) });
}

/** A placeholder's query, which has the view's columns and reads nothing. */
function emptyQueryText(cx: Context, { columns }: View): string {
  return ` SELECT ${columns.map((column) => `NULL::${typeText(cx, column)} AS ${quoteIdentifier(column.name)}`).join(', ')}`;
}

function heading(cx: Context, view: View | MaterializedView): string {
  const columns =
    view.query.bare && view.columns.length > 0 && `(${columnList(view, liveColumns(view))})`;
  return [designation(cx, view), columns, storageOptions(view), 'AS\n'].filter(Boolean).join(' ');
}

export function viewSteps(cx: Context, view: View): Step[] {
  const define = (verb: string) => (): string[] => [
    `${verb} ${heading(cx, view)}${queryText(cx, view)};`,
  ];
  const placeholder = {
    needs: makersOf(cx.catalog, [
      view.schema,
      ...view.columns.flatMap(({ type, collation }) => [type, collation]),
    ]),
    statements: () => [`CREATE ${designation(cx, view)} AS\n${emptyQueryText(cx, view)};`],
    replacement: define('CREATE OR REPLACE'),
  };
  return [{ ...creation(cx, 'view', view, define('CREATE')), placeholder }, defaultStep(cx, view)];
}

export function materializedViewStep(cx: Context, view: MaterializedView): Step {
  return creation(cx, 'view', view, () => [
    `CREATE ${heading(cx, view)}${queryText(cx, view)}\n  WITH NO DATA;`,
    ...view.columns
      .flatMap(columnTuning)
      .map((action) => statement('ALTER', designation(cx, view), action)),
  ]);
}

/**
 * A block that fills views in the order given. What a routine reads cannot be known, so a view that
 * fails is tried again after the others, and then after the `spare` ones, which it may need too.
 */
function refreshBlock(views: readonly string[], spare: readonly string[]): string {
  const list = (names: readonly string[]): string =>
    `ARRAY[${names.map(quoteLiteral).join(', ')}]::text[]`;
  const body = `DECLARE
    wanted text[] := ${list(views)};
    spare text[] := ${list(spare)};
    waiting text[] := wanted;
    failed text[];
    warnings text[];
    item text;
BEGIN
    LOOP
        failed := '{}';
        warnings := '{}';
        FOREACH item IN ARRAY waiting LOOP
            BEGIN
                EXECUTE 'REFRESH MATERIALIZED VIEW ' || item;
            EXCEPTION WHEN OTHERS THEN
                failed := failed || item;
                IF item = ANY (wanted) THEN
                    warnings := warnings || format('%s is left unpopulated: %s', item, SQLERRM);
                END IF;
            END;
        END LOOP;
        EXIT WHEN warnings = '{}' OR (failed = waiting AND spare = '{}');
        IF failed = waiting THEN
            failed := spare || failed;
            spare := '{}';
        END IF;
        waiting := failed;
    END LOOP;
    FOREACH item IN ARRAY warnings LOOP
        RAISE WARNING 'MATERIALIZED VIEW %', item;
    END LOOP;
END`;
  return `DO ${dollarQuoted(body, 'do')};`;
}

/**
 * Fills each view after those that it reads. One that was not populated is filled only for as long
 * as others need it.
 */
export function refreshStep(cx: Context, views: readonly MaterializedView[]): Step {
  const { catalog } = cx;
  const filled: MaterializedView[] = [];
  const seen = new Set<Oid>();
  const visit = (object: CatalogObject): void => {
    if (seen.has(object.oid)) return;
    seen.add(object.oid);
    for (const oid of needsOf(catalog, object)) visit(catalog.object(oid)!);
    if (object.kind === 'relation' && object.variant === 'materializedView') filled.push(object);
  };
  const nameOf = (view: MaterializedView): string => fullName(cx, view);
  const sorted = views.toSorted((a, b) => compareText(nameOf(a), nameOf(b)));
  sorted.filter(({ populated }) => populated).forEach(visit);
  const spare = sorted.filter((view) => !filled.includes(view));
  const statements = [
    refreshBlock(filled.map(nameOf), spare.map(nameOf)),
    ...sorted
      .filter(({ populated }) => !populated)
      .map((view) => statement('REFRESH', designation(cx, view), 'WITH NO DATA')),
  ];
  return { stage: 'refresh', label: '', statements: () => (filled.length > 0 ? statements : []) };
}

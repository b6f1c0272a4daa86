/*
 * Dropping objects with all that depends on them. This file follows the catalog's dependencies to
 * find the casualties, and refuses or reports them. `removal.ts` takes them out of the catalog. The
 * DROP statement itself is in `objects/drop.ts`.
 */

import {
  ageOf,
  dependenciesOf,
  type Dependency,
  type DependencyKind,
} from '../../catalog/dependencies.js';
import { dependenciesOn } from '../../catalog/dependents.js';
import { describeAddress } from '../../catalog/descriptions.js';
import { ROLE, type CatalogObject } from '../../catalog/objects.js';
import type { Address } from '../../catalog/references.js';
import { notice, sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Oid } from '../../types/value.js';
import { objectAt } from '../lookup.js';
import { notify } from '../notices.js';
import { removeObjects } from './removal.js';

/**
 * How the search reached an object: by a dependency, because the statement `named` it, as the
 * `owner` of an inseparable part that is being dropped, or as a column that goes with its table.
 */
type Route = DependencyKind | 'named' | 'owner' | 'with its table';

interface Casualty {
  readonly address: Address;
  readonly routes: Set<Route>;
  /** The object whose removal first reached this one. */
  readonly cause: Address | undefined;
  /** For a partition's copy of an index, a constraint or a trigger: what it is a copy of. */
  readonly original?: Address;
}

/** An object reached by one of these routes needs no CASCADE, and is not reported. */
const SILENT_ROUTES: readonly Route[] = [
  'named',
  'with its table',
  'auto',
  'internal',
  'extension',
  'partition parent',
  'partition table',
];
const MAX_LISTED = 100;

export interface DropOptions {
  readonly cascade?: boolean;
  /** Suppresses the notice that lists what the cascade drops. */
  readonly quiet?: boolean;
}

/** Drops objects and whatever depends on them, or explains why it may not. */
export function dropObjects(
  cx: ExecutionContext,
  addresses: readonly Address[],
  options: DropOptions = {},
): void {
  if (addresses.length === 0) return;
  const search = new CasualtySearch(cx, addresses);
  for (const address of addresses) search.visit(address, 'named', undefined);
  const { casualties } = search;
  for (const { address, routes, original } of casualties) {
    if (original && !routes.has('partition parent') && !routes.has('partition table'))
      throw requiredBy(cx, address, original);
  }
  const noteworthy = casualties
    .filter(({ routes }) => !SILENT_ROUTES.some((route) => routes.has(route)))
    .reverse();
  if (noteworthy.length > 0 && !options.cascade) throw stillDependedOn(cx, addresses, noteworthy);
  if (!options.quiet) reportCascade(cx, noteworthy);
  removeObjects(
    cx,
    casualties.map(({ address }) => address),
  );
}

const keyOf = ({ oid, column, isDefault }: Address): string =>
  `${oid} ${column ?? ''}${isDefault ? ' default' : ''}`;

/**
 * A depth-first search that visits the newest dependents first. PostgreSQL's messages list objects
 * in the order that this gives.
 */
class CasualtySearch {
  /** Each object comes after all those that depend on it. */
  readonly casualties: Casualty[] = [];
  private readonly reached = new Map<string, Casualty>();
  private readonly inProgress = new Set<string>();

  constructor(
    private readonly cx: ExecutionContext,
    private readonly named: readonly Address[],
  ) {}

  visit(address: Address, route: Route, cause: Address | undefined): void {
    const { cx } = this;
    const key = keyOf(address);
    const known = this.reached.get(key);
    if (known) {
      known.routes.add(route);
      return;
    }
    if (
      address.column !== undefined &&
      !address.isDefault &&
      this.reached.has(keyOf({ oid: address.oid }))
    )
      return;
    if (cx.catalog.builtins.byOid(address.oid) || address.oid === ROLE.postgres) {
      const message = `cannot drop ${describeAddress(cx, address)} because it is required by the database system`;
      throw sqlError('dependent_objects_still_exist', message);
    }
    const needs = dependenciesOf(cx.catalog, objectAt(cx, address.oid)).filter(
      ({ object }) => keyOf(object) === key,
    );
    const owner = (
      needs.find(({ kind }) => kind === 'extension') ??
      needs.find(({ kind }) => kind === 'internal')
    )?.on;
    const original = needs.find(({ kind }) => kind === 'partition parent')?.on;
    if (owner && route === 'named') {
      if (this.named.some((other) => keyOf(other) === keyOf(owner))) return;
      throw requiredBy(cx, address, original ?? owner);
    }
    if (
      owner &&
      !this.inProgress.has(keyOf(owner)) &&
      !this.inProgress.has(keyOf({ oid: owner.oid }))
    ) {
      this.visit(owner, 'owner', cause);
      this.reached.get(key)?.routes.add(route);
      return;
    }
    const casualty = { address, routes: new Set([route]), cause, original };
    this.reached.set(key, casualty);
    this.inProgress.add(key);
    if (address.column === undefined) this.absorbColumns(address.oid);
    for (const { object, kind } of this.dependentsOf(address)) this.visit(object, kind, address);
    this.inProgress.delete(key);
    this.casualties.push(casualty);
  }

  private absorbColumns(oid: Oid): void {
    this.cx.catalog.find('relation', oid)?.columns.forEach((_, column) => {
      this.reached.get(keyOf({ oid, column }))?.routes.add('with its table');
    });
  }

  private dependentsOf({ oid, column, isDefault }: Address): Dependency[] {
    if (isDefault) return [];
    return dependenciesOn(this.cx.catalog, oid)
      .filter(({ on }) => column === undefined || on.column === column)
      .sort(
        (a, b) =>
          ageOf(this.cx.catalog, b) - ageOf(this.cx.catalog, a) ||
          (a.object.column ?? -1) - (b.object.column ?? -1),
      );
  }
}

function requiredBy(cx: ExecutionContext, address: Address, owner: Address): SqlError {
  const part = describeAddress(cx, address);
  const whole = describeAddress(cx, owner);
  return sqlError(
    'dependent_objects_still_exist',
    `cannot drop ${part} because ${whole} requires it`,
    {
      hint: `You can drop ${whole} instead.`,
    },
  );
}

function stillDependedOn(
  cx: ExecutionContext,
  named: readonly Address[],
  casualties: readonly Casualty[],
): SqlError {
  const message =
    named.length === 1
      ? `cannot drop ${describeAddress(cx, named[0])} because other objects depend on it`
      : 'cannot drop desired object(s) because other objects depend on them';
  return sqlError('dependent_objects_still_exist', message, {
    detail: objectList(
      casualties.map(
        ({ address, cause }) =>
          `${describeAddress(cx, address)} depends on ${describeAddress(cx, cause!)}`,
      ),
    ),
    hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
  });
}

function reportCascade(cx: ExecutionContext, casualties: readonly Casualty[]): void {
  const lines = casualties.map(({ address }) => `drop cascades to ${describeAddress(cx, address)}`);
  if (lines.length === 1) notify(cx, lines[0]);
  if (lines.length > 1)
    cx.report(
      notice('NOTICE', `drop cascades to ${lines.length} other objects`, {
        detail: objectList(lines),
      }),
    );
}

export function objectList(lines: readonly string[]): string {
  const listed = lines.slice(0, MAX_LISTED);
  const rest = lines.length - MAX_LISTED;
  if (rest > 0)
    listed.push(`and ${rest} other object${rest === 1 ? '' : 's'} (see server log for list)`);
  return listed.join('\n');
}

/** Whether an object can be dropped by name, rather than only with something else. */
export function isFreeStanding(cx: ExecutionContext, object: CatalogObject): boolean {
  return !dependenciesOf(cx.catalog, object).some(
    (dependency) =>
      dependency.object.column === undefined &&
      ['internal', 'extension', 'partition parent'].includes(dependency.kind),
  );
}

import type { Catalog } from '../catalog/catalog.js';
import { dependenciesOf } from '../catalog/dependencies.js';
import type { CatalogObject } from '../catalog/objects.js';
import type { Relation } from '../catalog/relations.js';
import { LOCK_MODE, LockWait } from '../storage/locks.js';
import type { Transaction } from '../storage/transaction.js';
import type { Oid } from '../types/value.js';

/**
 * The catalog as one transaction sees it: the committed one, with the transaction's own changes on
 * top.
 */
export class CatalogView {
  current: Catalog;
  /** The committed catalog that `current` was made from. */
  private base: Catalog;
  /**
   * Every version of a relation that this transaction replaced or made. Their data may be garbage
   * at its end.
   */
  private readonly touched = new Set<Relation>();

  constructor(
    private readonly transaction: Transaction,
    private readonly onChange: () => void,
  ) {
    this.base = transaction.store.catalog;
    this.current = this.base;
  }

  change(next: Catalog): void {
    const { current, base, transaction } = this;
    if (next === current) return;
    for (const oid of next.changedOids(current)) {
      const versions = [current.object(oid), next.object(oid)];
      for (const version of versions) if (version?.kind === 'relation') this.touched.add(version);
      this.lock(versions[1] ?? versions[0]);
    }
    transaction.onRollback(() => this.show(current, base));
    this.show(next, base);
  }

  /** Takes in what others have committed. */
  refresh(): void {
    const { catalog } = this.transaction.store;
    if (catalog !== this.base) this.show(this.current.rebasedOn(catalog), catalog);
  }

  /** Makes this transaction's changes the committed catalog. */
  publish(): void {
    if (this.current === this.base) return;
    this.refresh();
    const committed = this.current.settled();
    this.transaction.store.catalog = committed;
    this.show(committed, committed);
  }

  get hasChanges(): boolean {
    return this.current !== this.base;
  }

  /**
   * Two transactions' changes also clash if one drops what a new object of the other's is built on.
   */
  waitIfClashing(rival: CatalogView): void {
    const dropped = this.droppedFrom(rival) ?? rival.droppedFrom(this);
    if (dropped) throw new LockWait(rival.transaction, subjectOf(dropped));
  }

  /** Frees the data of relations that no longer exist, after a commit or a rollback. */
  discardGarbage(): void {
    if (this.touched.size === 0) return;
    this.transaction.store.discardUnused(this.touched);
    this.touched.clear();
  }

  /**
   * Two transactions may not change one object, or give two the same name, so that their changes
   * always merge.
   */
  private lock(object: CatalogObject | undefined): void {
    if (!object) return;
    const keys = [`object ${object.oid}`];
    if ('name' in object) keys.push(`${object.kind} ${containerOf(object)} ${object.name}`);
    for (const key of keys) {
      const holder = this.transaction.tryLock(key, LOCK_MODE.exclusive);
      if (holder) throw new LockWait(holder, subjectOf(object));
    }
  }

  /** An object that this transaction has dropped, and that one of the rival's changes needs. */
  private droppedFrom({ current: theirs }: CatalogView): CatalogObject | undefined {
    const dropped = new Set(
      [...this.current.changedOids()].filter((oid) => !this.current.object(oid)),
    );
    if (dropped.size === 0) return undefined;
    const needed = [...theirs.changedOids()]
      .flatMap((oid) => theirs.object(oid) ?? [])
      .flatMap((object) => dependenciesOf(theirs, object))
      .find(({ on }) => dropped.has(on.oid));
    return needed && theirs.object(needed.on.oid);
  }

  private show(current: Catalog, base: Catalog): void {
    this.current = current;
    this.base = base;
    this.onChange();
  }
}

/** The schema or table within which an object's name must be unique. */
function containerOf(object: CatalogObject): Oid | undefined {
  if ('schema' in object) return object.schema;
  return 'on' in object ? object.on : undefined;
}

function subjectOf(object: CatalogObject): string {
  return 'name' in object ? `${object.kind} "${object.name}"` : object.kind;
}

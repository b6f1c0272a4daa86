import { LRUCache } from 'lru-cache';

const MOST_BYTES = 96 * 2 ** 20;
/** What a statement's trees and code take, as measured over test suites. */
const BYTES = { perEntry: 8192, perCharacter: 96 } as const;

/**
 * All that a family of forks remembers about SQL texts. Each kind of entry has its own first letter
 * for its keys.
 */
export class StatementCache {
  private entries: LRUCache<string, object> | undefined = undefined;

  /** The caller vouches for the type. */
  get<T extends object>(key: string): T | undefined {
    return this.entries?.get(key) as T | undefined;
  }

  clear(): void {
    this.entries = undefined;
  }

  set(key: string, entry: object, sql: string): void {
    this.entries ??= new LRUCache({ maxSize: MOST_BYTES });
    this.entries.set(key, entry, { size: BYTES.perEntry + BYTES.perCharacter * sql.length });
  }
}

/** So many fit in an array that V8 still allocates among its young objects. */
const CHUNK_SIZE = 8192;

/**
 * Collects a great many items. Pushing them onto one array would ask the system for three times the
 * memory.
 */
export class RowList<Item> {
  private readonly full: Item[][] = [];
  private chunk: Item[] = [];

  push(item: Item): void {
    if (this.chunk.push(item) < CHUNK_SIZE) return;
    this.full.push(this.chunk);
    this.chunk = [];
  }

  toArray(): Item[] {
    return this.full.length === 0 ? this.chunk : ([] as Item[]).concat(...this.full, this.chunk);
  }
}

/** So many fit in an array that V8 still allocates among its young objects. */
const CHUNK_SIZE = 8192;

/**
 * Collects many items in chunks. Growing one array to hold them would allocate three times the
 * memory.
 */
export class RowList<Item> {
  private readonly full: Item[][] = [];
  private chunk: Item[] = [];

  push(item: Item): void {
    this.chunk.push(item);
    if (this.chunk.length < CHUNK_SIZE) return;
    this.full.push(this.chunk);
    this.chunk = [];
  }

  toArray(): Item[] {
    return this.full.length === 0 ? this.chunk : ([] as Item[]).concat(...this.full, this.chunk);
  }
}

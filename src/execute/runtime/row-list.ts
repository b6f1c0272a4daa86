/** So many fit in an array that V8 still allocates among its young objects. */
const LARGEST_CHUNK = 8192;
/** The first chunks are small, so that V8 has seen one fill up before it optimises `push`. */
const FIRST_CHUNK = 128;

/**
 * Collects many items in chunks. Growing one array to hold them would allocate three times the
 * memory.
 */
export class RowList<Item> {
  private readonly full: Item[][] = emptyList();
  private chunk: Item[] = emptyList();
  private room = FIRST_CHUNK;

  push(item: Item): void {
    this.chunk.push(item);
    if (this.chunk.length === this.room) this.startChunk();
  }

  toArray(): Item[] {
    return this.full.length === 0 ? this.chunk : ([] as Item[]).concat(...this.full, this.chunk);
  }

  private startChunk(): void {
    this.full.push(this.chunk);
    this.chunk = emptyList();
    this.room = Math.min(2 * this.room, LARGEST_CHUNK);
  }
}

/** V8 takes `[]` for a list of integers, and discards optimised code on finding that it is not. */
export function emptyList<Item>(): Item[] {
  const list = [null];
  list.pop();
  return list as Item[];
}

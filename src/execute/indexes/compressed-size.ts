/*
 * About how small PostgreSQL's default compression makes some bytes. Its format has literals of one
 * byte, and copies of earlier text that take two or three, with one flag bit for each item.
 */

const WINDOW = 4094;
const SHORTEST_COPY = 4;
const LONGEST_SHORT_COPY = 17;
const LONGEST_COPY = 273;
/** Compression is given up unless it saves this share, and finds a copy within so many bytes. */
const LEAST_SAVING = 0.25;
const FIRST_COPY_BY = 1024;
/** The search takes a copy of this length at once, and asks for less with each place it tries. */
const GOOD_COPY = 128;

/** `undefined` if the bytes would be stored as they are. It stops counting beyond `most`. */
export function compressedSize(bytes: string, most: number): number | undefined {
  const places = new Map<string, number[]>();
  let [size, items, hasCopied] = [0, 0, false];
  for (let at = 0; at < bytes.length && size <= most; items++) {
    if (size >= bytes.length * (1 - LEAST_SAVING) || (!hasCopied && size >= FIRST_COPY_BY))
      return undefined;
    const length = longestCopy(bytes, at, places.get(bytes.slice(at, at + SHORTEST_COPY)) ?? []);
    if (items % 8 === 0) size++;
    if (length > 0) size += length > LONGEST_SHORT_COPY ? 3 : 2;
    else size++;
    hasCopied ||= length > 0;
    for (const end = at + Math.max(length, 1); at < end; at++) {
      const start = bytes.slice(at, at + SHORTEST_COPY);
      const earlier = places.get(start);
      if (earlier) earlier.push(at);
      else places.set(start, [at]);
    }
  }
  return size < bytes.length * (1 - LEAST_SAVING) ? size : undefined;
}

function longestCopy(bytes: string, at: number, places: readonly number[]): number {
  const limit = Math.min(LONGEST_COPY, bytes.length - at);
  let [best, enough] = [0, GOOD_COPY];
  for (let i = places.length - 1; i >= 0 && at - places[i] <= WINDOW && best < enough; i--) {
    let length = 0;
    while (length < limit && bytes[places[i] + length] === bytes[at + length]) length++;
    best = Math.max(best, length);
    enough -= Math.floor(enough / 10);
  }
  return best;
}

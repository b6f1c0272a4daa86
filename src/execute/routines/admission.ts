/**
 * Much of what JavaScript does to a text or an array, such as splitting it or replacing within it,
 * takes many times its size, cannot be interrupted, and ends the process if the heap runs out. So a
 * built-in is given a large value only if there is room for the worst, unless it is known to be
 * frugal: to need no more than a copy, or to watch memory itself.
 */
import type { Call, Implementation } from '../../catalog/native.js';
import { requireMemory } from '../../errors/memory.js';
import { pace } from '../../errors/pacing.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Type } from '../../types/type.js';
import { ArrayValue, type Oid } from '../../types/value.js';

/** In characters or elements. */
const LARGE = 2 ** 16;
const WORST_BYTES_EACH = 64;

const FRUGAL = new RegExp(
  `^(?:${String.raw`\w*(?:eq|ne|lt|le|gt|ge|cmp|cat|length|larger|smaller|like)
    text varchar bpchar substr substring overlay left right strpos position starts_with repeat
    [lrb]trim concat concat_ws replace split_part string_to_(?:array|table)
    md5 sha\d+ get_b\w+ jsonb?_(?:typeof|exists|extract_path\w*|object_field\w*|array_element\w*)
    cardinality unnest array_(?:upper|lower|ndims|dims|append|prepend|position|to_string)
    num_n\w+ pg_typeof`
    .split(/\s+/)
    .join('|')})$`,
);

const FRUGAL_INPUT = new Set<Oid>([TYPE.text, TYPE.varchar, TYPE.bpchar, TYPE.json, TYPE.jsonb]);

function sizeOf(value: unknown): number {
  if (typeof value === 'string' || Array.isArray(value)) return value.length;
  return value instanceof ArrayValue ? value.elements.length : 0;
}

function makeRoom(size: number): void {
  requireMemory(size * WORST_BYTES_EACH);
  pace(size);
}

export function isSmall(value: unknown): boolean {
  return sizeOf(value) < LARGE;
}

export function admit<T>(value: T): T {
  const size = sizeOf(value);
  if (size >= LARGE) makeRoom(size);
  return value;
}

/** Whether a text must be admitted before it is read as this type. */
export function hasGreedyInput(type: Type): boolean {
  return !FRUGAL_INPUT.has(type.oid) && type.category !== 'N';
}

export function mayBeLarge(type: Type): boolean {
  const { length, category } = baseOf(type);
  return length < 0 && category !== 'N';
}

export function isGreedy(name: string, { argumentTypes }: Call): boolean {
  return argumentTypes.some(mayBeLarge) && !FRUGAL.test(name);
}

/** Generated code admits the arguments itself, as this wrapper hides `run` from the optimiser. */
export function admitting(run: Implementation): Implementation {
  return (...args) => {
    for (let i = 0; i < args.length; i++) admit(args[i]);
    return run(...args);
  };
}

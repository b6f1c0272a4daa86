import { requireMemory } from '../errors/memory.js';
import { sqlError, SqlError, stackDepthExceeded } from '../errors/sql-error.js';
import { Scanner } from './scanner.js';

/**
 * The parser recurses once for each level of a tree, and a stack overflow inside its WebAssembly
 * leaves it unusable for the rest of the process.
 */
const MAX_DEPTH = 2500;
/** The free stack that parsing needs, in slots of 8 bytes: a base, and more for each level. */
const STACK_SLOTS = { least: 4000, perLevel: 24 } as const;
/**
 * The parser has 1 GB of its own, and is no more usable once that has run out. The tree that it
 * gives then takes room in the heap, first as JSON.
 */
const MAX_TOKENS = 1_500_000;
const MAX_LENGTH = 100_000_000;
const HEAP_BYTES = { perToken: 400, perCharacter: 4 } as const;
/** A text this short cannot nest deeply enough to be worth scanning. */
const SHORT_TEXT = 400;

/** Words that make what came before them one level deeper. */
const CHAINING_WORDS = new Set(
  'not is isnull notnull collate at in like ilike similar between operator'.split(' '),
);
/** These end a chain of operators, as their operands go in a flat list. */
const SEPARATORS = new Set([',', 'and', 'or', 'when', 'then', 'else']);
const SET_WORDS = new Set(['union', 'intersect', 'except', 'join']);

/** The inside of one pair of brackets, or of one CASE. */
interface Level {
  readonly closer: string;
  /** Whether the next AND is that of a BETWEEN. */
  isInBetween: boolean;
  /** Set operations and joins so far. They chain until the level ends. */
  sets: number;
  /** Operators chained since the last separator. */
  operators: number;
  /** The depth of the deepest bracketed part since the last separator. */
  inner: number;
  /** The greatest depth reached between any two separators of this level. */
  deepest: number;
}

const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['case', 'end'],
  ['atomic', 'end'],
]);

function newLevel(closer: string): Level {
  return { closer, isInBetween: false, sets: 0, operators: 0, inner: 0, deepest: 0 };
}

/** The number of a text's tokens, and an upper estimate of the depth of its parse trees. */
function measure(sql: string): { tokens: number; depth: number } {
  const levels: Level[] = [];
  let level = newLevel('the end');
  const settle = (): number => {
    level.deepest = Math.max(level.deepest, level.operators + level.inner);
    level.operators = 0;
    level.inner = 0;
    return level.deepest + level.sets;
  };
  const close = (): void => {
    const depth = settle() + 1;
    level = levels.pop()!;
    level.inner = Math.max(level.inner, depth);
  };
  const scanner = new Scanner(sql);
  let depth = 0;
  let tokens = 0;
  let previous = '';
  try {
    for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
      // After a dot or AS, a keyword is only a name.
      const isKeyword = token.kind === 'word' && previous !== '.' && previous !== 'as';
      const text = isKeyword || token.kind === 'symbol' ? token.value : '';
      // ATOMIC is a keyword only after BEGIN.
      const closer = text === 'atomic' && previous !== 'begin' ? undefined : CLOSERS.get(text);
      previous = text;
      tokens++;
      if (text === 'between') level.isInBetween = true;
      if (closer) {
        levels.push(level);
        level = newLevel(closer);
      } else if (text === level.closer) close();
      else if (text === ')' || text === ']') {
        // A CASE that is still open here was a column's label.
        while (level.closer === 'end') close();
        if (levels.length > 0) close();
      } else if (text === 'and' && level.isInBetween) level.isInBetween = false;
      else if (text === ';' && levels.length === 0) {
        depth = Math.max(depth, settle());
        level.sets = 0;
        level.deepest = 0;
      } else if (SEPARATORS.has(text) || text === ';') settle();
      else if (SET_WORDS.has(text)) level.sets++;
      else if (CHAINING_WORDS.has(text) || (token.kind === 'symbol' && text !== '.'))
        level.operators++;
    }
  } catch (error) {
    // The parser will stop at the same place, and report the error in PostgreSQL's words.
    if (!(error instanceof SqlError)) throw error;
  }
  while (levels.length > 0) close();
  return { tokens, depth: Math.max(depth, settle()) };
}

function depthOfLong(sql: string): number {
  const { tokens, depth } = measure(sql);
  if (tokens > MAX_TOKENS || sql.length > MAX_LENGTH)
    throw sqlError('out_of_memory', 'out of memory', {
      detail: 'The statement is too long to be parsed.',
    });
  requireMemory(tokens * HEAP_BYTES.perToken + sql.length * HEAP_BYTES.perCharacter);
  return depth;
}

const PADDING_STEP = 1024;
const padding: undefined[][] = [];

function ignore(): void {}

/**
 * Throws 54001, the `RangeError` that stands for it, or 53200, unless the text can be parsed with
 * the stack and the memory that are left.
 */
export function requireRoomToParse(sql: string): void {
  const depth = sql.length < SHORT_TEXT ? sql.length / 4 : depthOfLong(sql);
  if (depth > MAX_DEPTH) throw stackDepthExceeded();
  const size = Math.ceil((STACK_SLOTS.least + depth * STACK_SLOTS.perLevel) / PADDING_STEP);
  // Arguments go on the stack, so passing many is a quick way to learn whether it has room.
  padding[size] ??= Array.from({ length: size * PADDING_STEP });
  Reflect.apply(ignore, undefined, padding[size]);
}

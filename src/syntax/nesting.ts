import { SqlError, stackDepthExceeded } from '../errors/sql-error.js';
import { Scanner } from './scanner.js';

/**
 * The parser recurses once for each level of a tree, and a stack overflow inside its WebAssembly
 * leaves it unusable for the rest of the process.
 */
const MAX_DEPTH = 2500;
/** The free stack that parsing needs, in slots of 8 bytes: a base, and more for each level. */
const STACK_SLOTS = { least: 4000, perLevel: 24 } as const;
/** A text this short cannot nest deeply enough to be worth scanning. */
const SHORT_TEXT = 400;

/** Words that make what came before them one level deeper. */
const CHAINING_WORDS = new Set(['not', 'is', 'isnull', 'notnull', 'collate', 'at']);
/** These end a chain of operators, as their operands go in a flat list. */
const SEPARATORS = new Set([',', 'and', 'or', 'when', 'then', 'else']);
const SET_WORDS = new Set(['union', 'intersect', 'except', 'join']);

/** The inside of one pair of brackets, or of one CASE. */
interface Level {
  /** Set operations and joins so far. They chain until the level ends. */
  sets: number;
  /** Operators chained since the last separator. */
  operators: number;
  /** The depth of the deepest bracketed part since the last separator. */
  inner: number;
  /** The greatest depth reached between any two separators of this level. */
  deepest: number;
}

/** An upper estimate of the depth of a text's parse trees. */
function depthOf(sql: string): number {
  const levels: Level[] = [];
  let level: Level = { sets: 0, operators: 0, inner: 0, deepest: 0 };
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
  try {
    for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
      const text = token.kind === 'word' || token.kind === 'symbol' ? token.value : '';
      if (text === '(' || text === '[' || text === 'case') {
        levels.push(level);
        level = { sets: 0, operators: 0, inner: 0, deepest: 0 };
      } else if ((text === ')' || text === ']' || text === 'end') && levels.length > 0) close();
      else if (text === ';') {
        depth = Math.max(depth, settle());
        level.sets = 0;
        level.deepest = 0;
      } else if (SEPARATORS.has(text)) settle();
      else if (SET_WORDS.has(text)) level.sets++;
      else if (CHAINING_WORDS.has(text) || (token.kind === 'symbol' && text !== '.'))
        level.operators++;
    }
  } catch (error) {
    // The parser will stop at the same place, and report the error in PostgreSQL's words.
    if (!(error instanceof SqlError)) throw error;
  }
  while (levels.length > 0) close();
  return Math.max(depth, settle());
}

const PADDING_STEP = 1024;
const padding: undefined[][] = [];

function ignore(): void {}

/**
 * Throws 54001, or the `RangeError` that stands for it, unless the text can be parsed with the
 * stack that is left.
 */
export function requireRoomToParse(sql: string): void {
  const depth = sql.length < SHORT_TEXT ? sql.length / 4 : depthOf(sql);
  if (depth > MAX_DEPTH) throw stackDepthExceeded();
  const size = Math.ceil((STACK_SLOTS.least + depth * STACK_SLOTS.perLevel) / PADDING_STEP);
  // Arguments go on the stack, so passing many is a quick way to learn whether it has room.
  padding[size] ??= Array.from({ length: size * PADDING_STEP });
  Reflect.apply(ignore, undefined, padding[size]);
}

import { SqlError, stackDepthExceeded } from '../errors/sql-error.js';
import { Scanner } from './scanner.js';

/**
 * The parser recurses once for each level of a tree, and a stack overflow inside it would spoil it
 * for good.
 */
const MAX_DEPTH = 2500;
/**
 * Stack to insist on before parsing, in slots of 8 bytes: for any statement, and for each level of
 * its tree.
 */
const STACK_SLOTS = { least: 4000, perLevel: 24 } as const;
/** A text this short cannot nest deeply enough to be worth scanning. */
const SHORT_TEXT = 400;

/** Words that make what came before them one level deeper. */
const CHAINING_WORDS = new Set(['not', 'is', 'isnull', 'notnull', 'collate', 'at']);
/** These end a chain of operators, as their operands go in a flat list. */
const SEPARATORS = new Set([',', 'and', 'or', 'when', 'then', 'else']);
const SET_WORDS = new Set(['union', 'intersect', 'except', 'join']);

interface Level {
  /** Set operations and joins, which only the end of the level ends. */
  sets: number;
  operators: number;
  /**
   * The deepest of the parts that have ended within the current operand, and within the whole
   * level.
   */
  inner: number;
  deepest: number;
}

/** An upper estimate of the depth of a text's parse trees. */
function depthOf(sql: string): number {
  const levels: Level[] = [];
  let level: Level = { sets: 0, operators: 0, inner: 0, deepest: 0 };
  const settle = (): number => {
    level.deepest = Math.max(level.deepest, level.operators + level.inner);
    level.operators = level.inner = 0;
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
      else if (text === ';') [depth, level.sets, level.deepest] = [Math.max(depth, settle()), 0, 0];
      else if (SEPARATORS.has(text)) settle();
      else if (SET_WORDS.has(text)) level.sets++;
      else if (CHAINING_WORDS.has(text) || (token.kind === 'symbol' && text !== '.'))
        level.operators++;
    }
  } catch (error) {
    // The parser stops at the same place, and has the right words for it.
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
  Reflect.apply(ignore, undefined, (padding[size] ??= Array.from({ length: size * PADDING_STEP })));
}

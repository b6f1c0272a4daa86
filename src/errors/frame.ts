/** One line of an error's CONTEXT. */
export interface ContextLine {
  readonly text: string;
  /** Where a routine was at the time, so that tools can point into the user's files. */
  readonly place?: RoutinePlace;
}

export interface RoutinePlace {
  /** The routine's OID, or 0 for a DO block. */
  readonly routine: number;
  readonly signature: string;
  readonly body: string;
  /** The failing statement or expression, as string offsets into `body`. */
  readonly start: number;
  readonly end: number;
}

/**
 * An entry of the live context stack. Code pops its frame only when it finishes normally, so
 * whoever catches an error still sees the stack as it was at the throw, and must restore it
 * afterwards. That keeps calls free of try/finally.
 */
export interface Frame {
  readonly parent: Frame | undefined;
  readonly depth: number;
  /** Innermost line first. */
  describe(): readonly ContextLine[];
  /** Called when a handler has caught an error that cut this frame's current work short. */
  abandon?(): void;
}

export interface FrameStack {
  frame: Frame | undefined;
}

export function describeStack(top: Frame | undefined): readonly ContextLine[] {
  if (top && !top.parent) return top.describe();
  const lines: ContextLine[] = [];
  for (let frame = top; frame; frame = frame.parent) lines.push(...frame.describe());
  return lines;
}

/** Runs `work` with one more line of CONTEXT. */
export function withContext<T>(stack: FrameStack, describe: () => string, work: () => T): T {
  const parent = stack.frame;
  stack.frame = { parent, depth: (parent?.depth ?? 0) + 1, describe: () => [{ text: describe() }] };
  const result = work();
  stack.frame = parent;
  return result;
}

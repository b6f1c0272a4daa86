import type { ExecutionContext } from './context.js';

/** Runs `work` as a new command, which sees what earlier ones did. */
export function withNewSnapshot<T>(cx: ExecutionContext, work: () => T): T {
  const { transaction, snapshot: outer } = cx;
  cx.snapshot = transaction.takeSnapshot();
  const floor = transaction.pin(cx.snapshot);
  try {
    return work();
  } finally {
    cx.snapshot = outer;
    transaction.unpin(floor);
  }
}

let lastInstant = 0;

/** `Date.now()`, which fake timers control, with microseconds added so that readings differ. */
export function preciseNow(): number {
  const now = Date.now();
  const isSameMillisecond = Math.floor(lastInstant) === now;
  lastInstant = isSameMillisecond ? Math.min(lastInstant + 0.001, now + 0.999) : now;
  return lastInstant;
}

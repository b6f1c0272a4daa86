import timers from 'node:timers';

/** Captured now, so that connections still work under a test's fake timers. */
export const { setTimeout, clearTimeout, setImmediate } = timers;

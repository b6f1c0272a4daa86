/**
 * The main thread's stack is fixed at 1 MB, which is too little for routines that call themselves
 * through queries.
 */
export const ENGINE_LIMITS = { stackSizeMb: 32 };

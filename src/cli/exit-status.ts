export const EXIT = { ok: 0, failed: 1, unreadable: 2, usage: 2 } as const;

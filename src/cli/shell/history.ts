import { appendFileSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const HISTORY_SIZE = 1000;

/**
 * What has been typed, newest first. The lines of one statement become one entry, where that keeps
 * their meaning.
 */
export class History {
  /** Shared with readline, which adds each line to it. */
  readonly entries: string[];
  private readonly path = process.env.PGPLUME_HISTORY ?? join(homedir(), '.pgplume_history');
  /** The entries of finished statements. */
  private settled: string[];
  /** The lines of the statement that is being typed. */
  private lines: string[] = [];
  private canJoin = true;

  constructor() {
    const saved = orNothing(() => readFileSync(this.path, 'utf8')) ?? '';
    this.settled = saved.split('\n').filter(Boolean).slice(-HISTORY_SIZE).reverse();
    this.entries = [...this.settled];
  }

  /** `state` is that of the prompt which the line answered. */
  add(line: string, state: string): void {
    if (state === "'" || state === '"' || state === '>' || /--|\\/.test(this.lines.at(-1) ?? ''))
      this.canJoin = false;
    if (line.trim() !== '') this.lines.push(line);
  }

  endStatement(): void {
    const { lines } = this;
    if (lines.length === 0) return;
    const added = this.canJoin ? [lines.map((line) => line.trim()).join(' ')] : lines;
    this.lines = [];
    this.canJoin = true;
    if (added.length > 1 || added[0] !== this.settled[0]) {
      orNothing(() => appendFileSync(this.path, `${added.join('\n')}\n`, { mode: 0o600 }));
      this.settled = [...added.reverse(), ...this.settled].slice(0, HISTORY_SIZE);
    }
    this.entries.splice(0, Infinity, ...this.settled);
  }
}

/** Ignores a failure of `work`: without a usable home folder, history is simply not kept. */
function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

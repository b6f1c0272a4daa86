import { basename } from 'node:path';
import { stderr } from './terminal.js';

const QUIET_START_MS = 700;
const INTERVAL_MS = 100;
const MEGABYTE = 1 << 20;
const LONGEST_NAME = 40;

/** Shows on a terminal how far a long file has been read. `stderr.status('')` erases the line. */
export function readingProgress(): (name: string, bytes: number, total: number) => void {
  let due = Date.now() + QUIET_START_MS;
  return (name, bytes, total) => {
    if (bytes < MEGABYTE || Date.now() < due) return;
    due = Date.now() + INTERVAL_MS;
    const megabytes = (count: number): string => (count / MEGABYTE).toFixed(0);
    const share =
      total > 0 ? ` of ${megabytes(total)} MB (${Math.floor((100 * bytes) / total)}%)` : ' MB';
    stderr.status(`${basename(name).slice(0, LONGEST_NAME)}: ${megabytes(bytes)}${share}`);
  };
}

import { positionAtOffset } from '../syntax/positions.js';
import { pointAt, type ScriptText } from '../syntax/script-text.js';

/**
 * A range in a user's file. Lines and columns count from 1, columns in characters, and the end is
 * exclusive.
 */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** The whole of the first line, without its ending. */
  readonly text?: string;
}

/**
 * Some SQL, such as a statement or a routine's body, that can say where each part of it was
 * written.
 */
export interface Excerpt {
  readonly text: string;
  /** Takes string offsets into `text`. */
  placeOf(start: number, end: number): Place;
}

export function scriptExcerpt(file: string, script: ScriptText): Excerpt {
  const { sql } = script;
  return {
    text: sql,
    placeOf(start, end) {
      const last = Math.max(0, sql.trimEnd().length - 1);
      const from = pointAt(script, Math.min(start, last), start > last ? 'end' : 'start');
      const to =
        end > start && start <= last ? pointAt(script, Math.min(end - 1, last), 'end') : from;
      return {
        file,
        line: from.line.number,
        column: positionAtOffset(from.line.text, from.offset),
        endLine: to.line.number,
        endColumn: positionAtOffset(to.line.text, to.offset),
        text: withoutEnding(from.line.text),
      };
    },
  };
}

/** For SQL that was computed, as by `\gexec`. Every part of it maps to the whole of `origin`. */
export function generatedExcerpt(text: string, origin: Excerpt): Excerpt {
  return { text, placeOf: () => wholePlace(origin) };
}

export function wholePlace(excerpt: Excerpt): Place {
  return excerpt.placeOf(0, excerpt.text.length);
}

export function linePlace(file: string, line: number, written: string): Place {
  const text = withoutEnding(written);
  return {
    file,
    line,
    column: 1,
    endLine: line,
    endColumn: positionAtOffset(text, text.length),
    text,
  };
}

function withoutEnding(line: string): string {
  return line.replace(/\r?\n?$/, '');
}

import { wholePlace, type Excerpt } from '../scripts/places.js';
import type { Finding } from './findings.js';

const DIRECTIVE =
  /(?:--|\/\*)[ \t]*pgplume-ignore(-routine)?(?![\w-])[ \t]*([a-z-]+(?:[ \t]*,[ \t]*[a-z-]+)*)?/g;

interface Silence {
  readonly file: string;
  readonly from: number;
  readonly to: number;
  /** Empty for every rule. */
  readonly rules: readonly string[];
}

/** The `pgplume-ignore` comments of a project. */
export class Silences {
  private readonly silences: Silence[] = [];

  /** A comment after code is about that line, and one on a line of its own is about the next. */
  read(statement: Excerpt): void {
    const { text } = statement;
    for (const { index, 1: isForRoutine, 2: list } of text.matchAll(DIRECTIVE)) {
      const { file, line, endLine } = isForRoutine
        ? wholePlace(statement)
        : statement.placeOf(index, index + 1);
      const standsAlone = text.slice(text.lastIndexOf('\n', index) + 1, index).trim() === '';
      const coveredLine = standsAlone ? line + 1 : line;
      const to = isForRoutine ? endLine : coveredLine;
      this.silences.push({ file, from: line, to, rules: rulesIn(list) });
    }
  }

  covers({ rule, place: { file, line, text = '' } }: Finding): boolean {
    const names = (rules: readonly string[]): boolean => rules.length === 0 || rules.includes(rule);
    // A comment after the final semicolon is outside the statement, so `read` has not seen it.
    if ([...text.matchAll(DIRECTIVE)].some((match) => names(rulesIn(match[2])))) return true;
    return this.silences.some(
      (each) => each.file === file && each.from <= line && line <= each.to && names(each.rules),
    );
  }
}

function rulesIn(list: string | undefined): string[] {
  return list === undefined || list.startsWith('-')
    ? []
    : list.split(',').map((name) => name.trim());
}

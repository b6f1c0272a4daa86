import type { Routine } from '../../catalog/routines.js';
import { definedName, readDefinition, type Definition } from '../../check/hints/definitions.js';
import type { Excerpt } from '../../scripts/places.js';
import type { RoutineSource } from '../../scripts/source-map.js';
import { positionAtOffset } from '../../syntax/positions.js';
import { splitScript } from '../../syntax/script.js';

/**
 * Finds routines in the text of files by their names and bodies, whatever it was that loaded them.
 */
export function sourcesIn(
  files: Iterable<readonly [path: string, text: string]>,
): (routine: Routine) => RoutineSource | undefined {
  const byBody = new Map<string, Definition[]>();
  for (const [path, text] of files) {
    const file = fileExcerpt(path, text);
    for (const { start, sql } of splitScript(text)) {
      const definition = readDefinition({
        text: sql,
        placeOf: (from, to) => file.placeOf(start + from, start + to),
      });
      if (definition)
        byBody.set(definition.body.text, [...(byBody.get(definition.body.text) ?? []), definition]);
    }
  }
  return ({ name, source }) => {
    const found = byBody.get(source)?.findLast((each) => definedName(each) === name);
    return found && { definition: found.statement, body: found.body };
  };
}

function fileExcerpt(file: string, text: string): Excerpt {
  const lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  const pointAt = (offset: number): [line: number, column: number] => {
    const line = lineStarts.findLastIndex((start) => start <= offset);
    return [line + 1, positionAtOffset(text.slice(lineStarts[line], offset), Infinity)];
  };
  return {
    text,
    placeOf(start, end) {
      const [[line, column], [endLine, endColumn]] = [pointAt(start), pointAt(end)];
      return { file, line, column, endLine, endColumn };
    },
  };
}

import { readdirSync } from 'node:fs';
import type { Words } from './messages.js';

const KEYWORDS = `
  alter analyze begin between call cascade case check column commit conflict constraint copy create cross declare
  default delete desc distinct domain drop else elsif exception execute exists extension foreach foreign from function
  group having immutable index inner insert into join language lateral left limit loop materialized merge notice null
  offset order partition perform plpgsql primary procedure raise recursive references replace return returning returns
  rollback savepoint schema select sequence setof show stable table temporary then trigger truncate type union unique
  update using values view when where while with`;

const BEFORE_FILE = /\\(?:i|ir|include|include_relative)\s+(\S*)$/;
const BEFORE_RELATION =
  /(?:\b(?:join|into|update|table|truncate|references|copy)|\\(?:d[tvmis]?|sv))\s+$/i;
const BEFORE_ROUTINE = /(?:\b(?:call|function|procedure)|\\[sd]f)\s+$/i;

/** What the end of `line` could become, and the part of it that would be replaced. */
export function complete(line: string, words: Words): [completions: string[], partial: string] {
  const path = BEFORE_FILE.exec(line)?.[1];
  if (path !== undefined) return [filesStarting(path), path];
  const partial = line.slice(line.search(/\\?[\w$".\u0080-\uffff]*$/));
  const before = line.slice(0, line.length - partial.length);
  const found = candidates(before, partial, words).filter((word) => word.startsWith(partial));
  return [[...new Set(found)].sort(), partial];
}

function candidates(
  before: string,
  partial: string,
  { commands, relations, routines, columns }: Words,
): readonly string[] {
  if (partial.startsWith('\\')) return commands;
  if (BEFORE_RELATION.test(before)) return relations;
  if (BEFORE_ROUTINE.test(before)) return routines;
  if (/\bfrom\s+$/i.test(before)) return [...relations, ...routines];
  if (partial === '') return [];
  const keywords = (/^[A-Z]/.test(partial) ? KEYWORDS.toUpperCase() : KEYWORDS).trim().split(/\s+/);
  const qualifier = partial.slice(0, partial.lastIndexOf('.') + 1);
  return [...keywords, ...relations, ...routines, ...columns.map((column) => qualifier + column)];
}

function filesStarting(path: string): string[] {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  try {
    return readdirSync(folder || '.', { withFileTypes: true })
      .map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''))
      .filter((name) => name.startsWith(path));
  } catch {
    return [];
  }
}

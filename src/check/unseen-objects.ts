import type { SqlError } from '../errors/sql-error.js';

const NAME = String.raw`(?:(?:[\w$%]+|"[^"]+")\.)?(?:"([^"]+)"|([\w$]+)(['%]?))`;
const KINDS = 'table|view|sequence|type|domain|function|procedure|aggregate|schema|role|user|index';
const CREATION = String.raw`\b(?:create\s+(?:\w+\s+){0,4}?(?:${KINDS})|add(?:\s+column)?|rename\s+(?:\S+\s+){0,2}?to|into\s+temp\w*(?:\s+table)?)`;
const REMOVAL = String.raw`\b(?:drop|rename|alter(?=\s+\w+\s+\S+\s+rename))(?:\s+(?:materialized\s+)?(?:column|${KINDS}))?`;
const MISSING =
  /^(?:relation|column|type|schema|function|procedure|role) "?([^"(]+?)"?(?: of relation ".*"|\(.*\))? does not exist|has no field "(.*)"$/s;

/**
 * Names that may well exist when a routine runs, though the schema lacks them: what routines create
 * for themselves, and what a statement that failed would have created. To report those would be a
 * false alarm, or an echo of another.
 */
export class UnseenObjects {
  /** Set once an extension has failed to load, after which any function or type may exist. */
  lacksExtension = false;
  private readonly names = new Set<string>();
  private readonly prefixes: string[] = [];

  constructor(private readonly outer?: UnseenObjects) {}

  /** The text is searched as it is, so statements that are still in strings count too. */
  noteCreations(text: string): void {
    this.note(CREATION, text);
  }

  noteRemovals(text: string): void {
    this.note(REMOVAL, text);
  }

  add(name: string): void {
    this.names.add(name);
  }

  has(name: string): boolean {
    return (
      this.names.has(name) ||
      this.prefixes.some((each) => name.startsWith(each)) ||
      !!this.outer?.has(name)
    );
  }

  /** Whether the error says only that one of these objects is missing. */
  explains(error: SqlError): boolean {
    if (this.lacksExtension && (error.is('undefined_function') || error.is('undefined_object')))
      return true;
    const [, object, field] = MISSING.exec(error.message) ?? [];
    const name = (object ?? field)?.split('.').at(-1);
    if (name === 'pg_temp' || (name !== undefined && this.has(name.replace(/\[\]$/, ''))))
      return true;
    return !!this.outer?.explains(error);
  }

  private note(lead: string, text: string): void {
    const pattern = new RegExp(String.raw`${lead}\s+(?:if\s+(?:not\s+)?exists\s+)?${NAME}`, 'gi');
    for (const [, quoted, plain, isContinued] of text.matchAll(pattern)) {
      if (isContinued) this.prefixes.push(plain.toLowerCase());
      else this.names.add(quoted ?? plain.toLowerCase());
    }
  }
}

import type { CharacterSet, RegexNode } from './tree.js';

/**
 * A pattern that is one set of characters, alone or followed by `+`, such as `[^a-z]` or `\s+`.
 * Most patterns that clean or split text are like this, and a match is found by looking at each
 * character once, with no automaton.
 */
export class CharacterRun {
  /** 1 for each ASCII character in the set. */
  private readonly ascii = new Uint8Array(0x80);

  private constructor(
    private readonly set: CharacterSet,
    private readonly repeats: boolean,
  ) {
    for (let point = 0; point < 0x80; point++) this.ascii[point] = Number(set(point));
  }

  static of(pattern: RegexNode): CharacterRun | undefined {
    const node = unwrapped(pattern);
    if (node.kind === 'character') return new CharacterRun(node.set, false);
    if (
      node.kind !== 'repeat' ||
      node.min !== 1 ||
      node.max !== Infinity ||
      node.preference !== 'longest'
    )
      return undefined;
    const body = unwrapped(node.body);
    return body.kind === 'character' ? new CharacterRun(body.set, true) : undefined;
  }

  /** The offset of the first match at or after `from`, or else the length of the text. */
  start(text: string, from: number): number {
    return this.skip(text, from, false);
  }

  /** The end of the match that begins at `start`. */
  end(text: string, start: number): number {
    if (this.repeats) return this.skip(text, start, true);
    return start + (text.codePointAt(start)! > 0xffff ? 2 : 1);
  }

  replaceAll(text: string, replacement: string): string {
    let result = '';
    let copied = 0;
    for (let start = this.start(text, 0); start < text.length; start = this.start(text, copied)) {
      result += text.slice(copied, start) + replacement;
      copied = this.end(text, start);
    }
    return copied === 0 ? text : result + text.slice(copied);
  }

  /** The offset after a run of characters that are all `members` of the set, or all not. */
  private skip(text: string, from: number, members: boolean): number {
    for (let offset = from; offset < text.length; offset++) {
      const unit = text.charCodeAt(offset);
      if (unit < 0x80) {
        if ((this.ascii[unit] === 1) !== members) return offset;
        continue;
      }
      const point = text.codePointAt(offset)!;
      if (this.set(point) !== members) return offset;
      if (point > 0xffff) offset++;
    }
    return text.length;
  }
}

function unwrapped(node: RegexNode): RegexNode {
  if (node.kind === 'sequence' && node.items.length === 1) return unwrapped(node.items[0]);
  if (node.kind === 'alternation' && node.branches.length === 1) return unwrapped(node.branches[0]);
  return node;
}

/**
 * JavaScript as a value. Text enters only through the literal parts of the `js` template; variable
 * names come from a counter and everything else from a table of constants, so nothing a user wrote
 * can become code.
 */
export type Code = Fragment | Name | Constant;

type Callable = (...args: never[]) => unknown;

/**
 * A list is spliced with nothing between its items, a function stands for itself, and `false` for
 * nothing.
 */
export type Splice = Code | readonly Code[] | number | Callable | false | undefined;

export class Fragment {
  constructor(
    readonly texts: readonly string[],
    readonly splices: readonly Splice[],
  ) {}
}

/** A variable or label, spelled differently from every other. */
export class Name {
  /** Its spelling, and the rendering that gave it that. */
  text = '';
  rendering = 0;
}

export class Constant {
  constructor(readonly value: unknown) {}
}

export function js(texts: TemplateStringsArray, ...splices: Splice[]): Code {
  return new Fragment(texts, splices);
}

export function name(): Code {
  return new Name();
}

/** Any value, by reference. */
export function constant(value: unknown): Code {
  if (value === null) return js`null`;
  if (typeof value === 'boolean') return value ? js`true` : js`false`;
  if (typeof value === 'number') return js`${value}`;
  return new Constant(value);
}

const COMMA = js`, `;

export function join(parts: readonly Code[], separator: Code = COMMA): Code {
  if (parts.length === 1) return parts[0];
  const joined: Code[] = [];
  for (let i = 0; i < parts.length; i++) {
    if (i > 0) joined.push(separator);
    joined.push(parts[i]);
  }
  return js`${joined}`;
}

/*
 * Codegen is the only place where text becomes JavaScript. It imports nothing, and knows nothing of
 * SQL. The executor, the languages and the inline forms of built-ins build `Code` with the `js`
 * template below, and `compile.ts` turns that into a function, through `compact.ts` as a rule or
 * `readable.ts` for `--show-js`. `locals.ts`, `loops.ts` and `arrays.ts` write pieces of `Code`
 * that many callers need.
 *
 * Text enters only through the literal parts of the template. Variable names are made up here,
 * numbers, booleans and null are written as literals, and every other value is passed in by
 * reference, so nothing that a user wrote can become code.
 */

export type Code = Fragment | Name | Constant | Remark;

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
  /** The spelling that the compact renderer gave it, and in which rendering. */
  text = '';
  rendering = 0;

  /** `hint` is what readable code calls it. It may be a user's text. */
  constructor(public hint: string) {}
}

export class Constant {
  constructor(
    readonly value: unknown,
    readonly hint: string | undefined,
  ) {}
}

/** A comment, which only readable code has. Its text may be a user's. */
export class Remark {
  constructor(
    readonly place: 'own line' | 'inline',
    readonly text: () => string | undefined,
  ) {}
}

export function js(texts: TemplateStringsArray, ...splices: Splice[]): Code {
  return new Fragment(texts, splices);
}

export function name(hint = 'value'): Name {
  return new Name(hint);
}

/** Any value, by reference. With no `hint`, readable code names it after what it is. */
export function constant(value: unknown, hint?: string): Code {
  if (value === null) return js`null`;
  if (typeof value === 'boolean') return value ? js`true` : js`false`;
  if (typeof value === 'number') return js`${value}`;
  return new Constant(value, hint);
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

export function numberLiteral(value: number): string {
  if (Object.is(value, -0)) return '(-0)';
  return value < 0 ? `(${value})` : `${value}`;
}

/** A JavaScript expression, and the values that its free variables stand for. */
export interface Rendered {
  readonly text: string;
  /** The variable for each value. */
  readonly constants: ReadonlyMap<unknown, string>;
}

import type { AnalysisContext } from '../../analyze/analysis.js';
import { startOf } from '../../analyze/properties.js';
import { SCHEMA } from '../../catalog/objects.js';
import { stringExcerpt } from '../../scripts/source-map.js';
import { endOfName, tokensOf } from '../../scripts/tokens.js';
import { quoteIdentifier, quoteLiteral } from '../../syntax/identifiers.js';
import type { Constant, Expression, FunctionCall } from '../../tree/expression.js';
import { outputOf, sourcesOf, type SourceId, type Statement } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Type } from '../../types/type.js';
import { placeIn, type Fragment } from '../fragment.js';
import { specifiersOf } from './format-specifiers.js';
import {
  blurred,
  either,
  hole,
  joined,
  sliceOf,
  spelled,
  UNKNOWN_TEXT,
  type Text,
  type Variant,
} from './texts.js';

/** Built-ins whose result is harmless, or is SQL already, whatever they are given. */
const TRUSTED =
  /^(?:pg_|md5$|encode$|to_char$|to_hex$|format_type$|current_|session_user$|regexp_replace$|translate$)/;

/** The name of the built-in function or the operator that is called, if it is one. */
export function builtinName(cx: AnalysisContext, call: FunctionCall): string | undefined {
  const routine = cx.catalog.get('routine', call.routine);
  if (routine.schema !== SCHEMA.catalog) return undefined;
  return call.operator === undefined
    ? routine.name
    : cx.catalog.get('operator', call.operator).name;
}

export function withoutCasts(expression: Expression): Expression {
  if (expression.kind === 'cast' || expression.kind === 'collate')
    return withoutCasts(expression.arg);
  return expression.kind === 'call' && expression.form.endsWith('Cast')
    ? withoutCasts(expression.args[0])
    : expression;
}

/** Whether a value of this type can spell anything that its author likes. */
function holdsText(type: Type): boolean {
  const { oid, category, element } = baseOf(type);
  return element && category === 'A'
    ? holdsText(element)
    : category === 'S' || oid === TYPE.json || oid === TYPE.jsonb || oid === TYPE.unknown;
}

/** How a value that is not text prints. A regclass and its kin print as a quoted name. */
function printedAs({ category, name }: Type): Text {
  if (category !== 'N') return hole('unknown');
  return hole(name.startsWith('reg') ? 'name' : 'number');
}

/** Works out what strings the expressions of one fragment may give. */
export class TextFlow {
  private readonly tables = new Set<SourceId>();

  constructor(
    private readonly cx: AnalysisContext,
    private readonly fragment: Fragment,
    /** Returns `undefined` if the expression holds foreign text: unchecked text from outside. */
    private readonly textOfVariable: (expression: Expression) => Text | undefined = () => undefined,
  ) {}

  of(expression: Expression): Text {
    if (expression.kind === 'constant' && expression.value === null) return [];
    const type = baseOf(this.cx.type(expression.type));
    if (!holdsText(type)) return printedAs(type);
    const inner = withoutCasts(expression);
    if (inner !== expression) return this.of(inner);
    switch (expression.kind) {
      case 'constant':
        return this.constant(expression);
      case 'parameter':
      case 'field':
        return this.variable(expression);
      case 'column':
        return this.foreign(expression);
      case 'call':
        return this.call(expression);
      case 'aggregate':
        return blurred(...expression.args.map((arg) => this.of(arg)));
      case 'array':
        return blurred(...expression.elements.map((element) => this.of(element)));
      case 'subscript':
        return blurred(
          this.of(expression.container),
          expression.value ? this.of(expression.value) : [],
        );
      case 'case':
        return either(
          ...expression.branches.map(({ result }) => this.of(result)),
          this.of(expression.otherwise),
        );
      case 'choice':
        return either(...expression.args.map((arg) => this.of(arg)));
      case 'nullIf':
        return this.of(expression.equality.args[0]);
      case 'subquery':
        return this.ofQuery(expression.query)[0];
      default:
        return UNKNOWN_TEXT;
    }
  }

  /**
   * The text of each column. Only a table's columns are foreign: what comes out of a subquery or a
   * function may have been quoted there.
   */
  ofQuery(statement: Statement): Text[] {
    const sources = statement.kind === 'select' ? statement.from.flatMap(sourcesOf) : [];
    for (const source of sources) if (source.kind === 'relation') this.tables.add(source.id);
    return (outputOf(statement) ?? []).map(({ expression }) => this.of(expression));
  }

  private constant(constant: Constant): Text {
    const { value, location } = constant;
    if (
      typeof value !== 'string' ||
      location === undefined ||
      this.cx.type(constant.type).category === 'U'
    )
      return UNKNOWN_TEXT;
    const { within } = this.fragment;
    const origin = this.fragment.offsetOf(location);
    const isString = tokensOf(within.text, origin, 1)[0]?.value === value;
    return isString
      ? [[{ kind: 'written', excerpt: stringExcerpt(within, origin, value), origin }]]
      : UNKNOWN_TEXT;
  }

  /** Foreign text that is not yet pasted takes the place of this read, where a finding points. */
  private variable(expression: Expression): Text {
    const [here] = this.foreign(expression);
    return (
      this.textOfVariable(expression)?.map((variant) =>
        variant[0]?.kind === 'foreign' ? here : variant,
      ) ?? [here]
    );
  }

  private foreign(expression: Expression): Text {
    if (expression.kind === 'column' && !this.tables.has(expression.source)) return UNKNOWN_TEXT;
    const { fragment } = this;
    const location = startOf(expression);
    const start = location === undefined ? fragment.start : fragment.offsetOf(location);
    const name = fragment.within.text.slice(start, endOfName(fragment.within.text, start));
    return [[{ kind: 'foreign', name, place: () => placeIn(fragment, location) }]];
  }

  private call(call: FunctionCall): Text {
    const name = builtinName(this.cx, call);
    if (name === undefined || TRUSTED.test(name)) return UNKNOWN_TEXT;
    const args = call.args.map((arg) => this.of(arg));
    const orEmpty = (text: Text): Text => (text.length > 0 ? text : UNKNOWN_TEXT);
    if (name === 'quote_ident') return quoted(args[0], 'I');
    if (name === 'quote_literal' || name === 'quote_nullable') return quoted(args[0], 'L');
    if (name === '||' && call.type === TYPE.text) return joined(...args);
    if (name === 'concat' && !call.variadic) return joined(...args.map(orEmpty));
    if (name === 'concat_ws') return blurred(joined(...args.map(orEmpty)));
    if (name === 'format') {
      const values = call.variadic ? [] : args.slice(1).map(orEmpty);
      return either(...args[0].map((template) => formatted(template, values)));
    }
    // Doubling the quotes by hand is quoting too.
    if (name === 'replace' && args[1].some((variant) => /^['"]$/.test(spelled(variant) ?? '')))
      return UNKNOWN_TEXT;
    if (
      name === 'replace' &&
      args[0].every((variant) => variant.length > 1 || variant[0]?.kind === 'written')
    )
      return blurred(joined(args[0], orEmpty(args[2])));
    if (name === 'chr') return UNKNOWN_TEXT;
    // The result of a JSON operator such as ->> comes from the document, never from the key.
    return /^[-#]>/.test(name) ? blurred(...args.slice(0, 1)) : blurred(...args);
  }
}

function quoted(text: Text, conversion: 'I' | 'L'): Text {
  const [[piece] = []] = text;
  if (text.length !== 1 || text[0].length !== 1 || piece.kind !== 'written')
    return hole(conversion === 'I' ? 'name' : 'literal');
  const { text: value, placeOf } = piece.excerpt;
  const excerpt = {
    text: (conversion === 'I' ? quoteIdentifier : quoteLiteral)(value),
    placeOf: () => placeOf(0, value.length),
  };
  return [[{ ...piece, excerpt }]];
}

function converted(value: Text, conversion: string): Text {
  if (conversion === 's') return value;
  return conversion === 'I' || conversion === 'L' ? quoted(value, conversion) : UNKNOWN_TEXT;
}

function formatted(template: Variant, args: readonly Text[]): Text {
  const parts: Text[] = [[[]]];
  let next = 0;
  for (const piece of template) {
    if (piece.kind !== 'written') return blurred([template]);
    let copied = 0;
    for (const { start, end, conversion, argument } of specifiersOf(piece.excerpt.text, next)) {
      parts.push([[sliceOf(piece, copied, conversion === '%' ? start + 1 : start)]]);
      copied = end;
      if (conversion === '%') continue;
      const value = args[argument] ?? UNKNOWN_TEXT;
      parts.push(converted(value, conversion));
      next = argument + 1;
    }
    parts.push([[sliceOf(piece, copied, Infinity)]]);
  }
  return joined(...parts);
}

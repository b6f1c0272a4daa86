import type { Call, Native } from '../../catalog/native.js';
import { joinTexts } from '../../errors/memory.js';
import { quoteIdentifier, quoteLiteral } from '../../syntax/identifiers.js';
import { formatWithPrefix, type Inet } from '../../types/inet.js';
import { TYPE } from '../../types/oids.js';
import { writeValue } from '../../types/text-io.js';
import { withoutPadding } from '../../types/text.js';
import { baseOf, type Type } from '../../types/type.js';
import type { ArrayValue, Datum, Row, Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, operator, type Family } from '../declare.js';
import { formatString } from './format-string.js';

type Text = string | null;

/** What `::text` gives, which for a few types differs from their output. */
function textCastOf(type: Type): (value: Datum, cx: Context) => string {
  const { oid } = baseOf(type);
  if (oid === TYPE.bool) return (value) => `${value}`;
  if (oid === TYPE.bpchar) return (value) => withoutPadding(value as string);
  return oid === TYPE.inet ? (value) => formatWithPrefix(value as Inet) : type.format;
}

function withTextCast(
  parameter: number,
  bind: (toText: (value: Datum, cx: Context) => string) => (cx: Context, ...args: never[]) => Text,
): Native {
  return generic((call) => contextual(bind(textCastOf(call.argumentTypes[parameter]))));
}

/** The arguments that `variadic any` stands for: undefined if VARIADIC was given a null array. */
function spread({ variadic }: Call, args: Row): Row | undefined {
  return variadic ? (args[0] as ArrayValue | null)?.elements : args;
}

/** Writes out the variadic arguments, which follow `fixed` others. */
function writerOf(call: Call, fixed: number): (cx: Context, args: Row) => Text[] | undefined {
  const types = call.argumentTypes.slice(fixed);
  const element = call.variadic ? baseOf(types[0]).element : undefined;
  if (element)
    return (cx, args) => spread(call, args)?.map((value) => writeValue(element, value, cx));
  if (types.every(({ oid }) => oid === TYPE.text)) return (_, args) => args as Text[];
  return (cx, args) => spread(call, args)?.map((value, i) => writeValue(types[i], value, cx));
}

function withLeadingText(run: (leading: string, texts: Text[] | undefined) => Text): Native {
  return generic((call) => {
    const write = writerOf(call, 1);
    return contextual((cx, leading: Text, ...args: Value[]) =>
      leading === null ? null : run(leading, write(cx, args)),
    );
  });
}

const CONCAT: Native = generic((call) => {
  const write = writerOf(call, 0);
  return contextual((cx, ...args: Value[]) => {
    const texts = write(cx, args);
    return texts ? joinTexts(texts, '') : null;
  });
});

function counting(nulls: boolean): Native {
  return generic(
    (call) =>
      (...args: Value[]) =>
        spread(call, args)?.filter((value) => (value === null) === nulls).length ?? null,
  );
}

/** Functions that make text of values of any type. */
export const textComposing: Family = () => [
  operator(
    '||',
    'textanycat(text, anynonarray) text stable',
    withTextCast(1, (toText) => (cx, a: string, b: Datum) => a + toText(b, cx)),
  ),
  operator(
    '||',
    'anytextcat(anynonarray, text) text stable',
    withTextCast(0, (toText) => (cx, a: Datum, b: string) => toText(a, cx) + b),
  ),
  fn('concat(variadic any) text stable nonstrict', CONCAT),
  fn(
    'concat_ws(text, variadic any) text stable nonstrict',
    withLeadingText((separator, texts) =>
      texts
        ? joinTexts(
            texts.filter((text) => text !== null),
            separator,
          )
        : null,
    ),
  ),
  ['text', 'text, variadic any'].map((parameters) =>
    fn(
      `format(${parameters}) text stable nonstrict`,
      withLeadingText((template, texts) => formatString(template, texts ?? [])),
    ),
  ),
  fn('num_nulls(variadic any) int4 nonstrict', counting(true)),
  fn('num_nonnulls(variadic any) int4 nonstrict', counting(false)),

  fn('quote_ident(text) text', quoteIdentifier),
  fn('quote_literal(text) text', quoteLiteral),
  fn('quote_nullable(text) text nonstrict', (text: Text) =>
    text === null ? 'NULL' : quoteLiteral(text),
  ),
  fn(
    'quote_literal(anyelement) text stable',
    withTextCast(0, (toText) => (cx, value: Datum) => quoteLiteral(toText(value, cx))),
  ),
  fn(
    'quote_nullable(anyelement) text stable nonstrict',
    withTextCast(
      0,
      (toText) => (cx, value: Value) => (value === null ? 'NULL' : quoteLiteral(toText(value, cx))),
    ),
  ),
];

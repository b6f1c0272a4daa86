import { constant, js, name } from '../../codegen/code.js';
import type { Cast } from '../../tree/expression.js';
import { boundsOfTypmod } from '../../types/numeric/type.js';
import { TYPE } from '../../types/oids.js';
import { ArrayValue, type Datum, type Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { variable, type Emitted, type Emitter } from '../emitter.js';
import { admit, hasGreedyInput } from '../routines/admission.js';
import { domainCheck } from './domains.js';
import { emit } from './emit.js';

/** The function for a `text` or a `modifiers` cast of a non-null value, for constant folding. */
export function conversionFor(
  { catalog }: ExecutionContext,
  { method, arg, type, typmod, explicit }: Cast,
): (cx: ExecutionContext, value: Datum) => Value {
  const source = catalog.type(arg.type);
  const target = catalog.type(type);
  if (method === 'text' && hasGreedyInput(target))
    return (cx, value) => target.parse(admit(source.format(value, cx)), cx);
  if (method === 'text') return (cx, value) => target.parse(source.format(value, cx), cx);
  const modifiers = target.modifiers!;
  return (_, value) => modifiers.apply(value, typmod, explicit);
}

function convertElements(
  { elements, lengths, lowerBounds }: ArrayValue,
  convert: (element: Value) => Value,
): ArrayValue {
  return elements.length === 0
    ? ArrayValue.EMPTY
    : new ArrayValue(admit(elements).map(convert), lengths, lowerBounds);
}

export function emitCast(e: Emitter, node: Cast): Emitted {
  const arg = emit(e, node.arg);
  const source = constant(e.catalog.type(node.arg.type));
  const target = constant(e.catalog.type(node.type));
  switch (node.method) {
    case 'relabel':
      return arg;
    case 'text':
      return e.strictly([arg], ([value]) => {
        const text =
          node.arg.type === TYPE.text ? value : js`${source}.format(${value}, ${e.context})`;
        if (node.type === TYPE.text) return text;
        const input = hasGreedyInput(e.catalog.type(node.type)) ? js`${admit}(${text})` : text;
        return js`${target}.parse(${input}, ${e.context})`;
      });
    case 'modifiers':
      return e.strictly([arg], ([value]) => {
        const applied = js`${target}.modifiers.apply(${value}, ${node.typmod}, ${constant(node.explicit)})`;
        if (node.type !== TYPE.numeric) return applied;
        const { scale, limit } = boundsOfTypmod(node.typmod);
        return js`${value}.isWithin(${scale}, ${limit}) ? ${value} : ${applied}`;
      });
    case 'domain': {
      const check = domainCheck(e.cx, e.catalog.get('type', node.type));
      if (!check) return arg;
      const { setup, value } = e.bind(arg);
      return {
        code: js`(${setup}${check}(${e.context}, ${value.code}), ${value.code})`,
        nullable: arg.nullable,
      };
    }
    case 'elements': {
      const element = name('element');
      const body = e.nested(
        () =>
          js`return ${e.withPlaceholder(variable(element), () => emit(e, node.element!).code)};`,
      );
      return e.strictly(
        [arg],
        ([array]) => js`${convertElements}(${array}, (${element}) => { ${body} })`,
      );
    }
  }
}

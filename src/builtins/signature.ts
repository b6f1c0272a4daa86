import type { Routine, RoutineParameter } from '../catalog/routines.js';
import { constantOf } from '../tree/build.js';
import type { Environment } from '../types/environment.js';
import type { Type } from '../types/type.js';
import type { Signature } from './declare.js';

export type ParsedSignature = Pick<
  Routine,
  'name' | 'parameters' | 'returns' | 'returnsSet' | 'volatility' | 'strict' | 'directParameters'
>;

export function nameIn(signature: Signature): string {
  return signature.slice(0, signature.indexOf('('));
}

/**
 * Enough to read defaults: numbers, booleans, text and empty containers need no session.
 */
const NO_SESSION = { tick() {}, setting: () => '' } as unknown as Environment;

export function parseSignature(
  signature: Signature,
  typeNamed: (name: string) => Type,
): ParsedSignature {
  const open = signature.indexOf('(');
  const close = signature.lastIndexOf(')');
  const [direct, sorted] = signature
    .slice(open + 1, close)
    .split('order by')
    .map((list) =>
      list
        .split(',')
        .filter((item) => item.trim() !== '')
        .map((item) => parseParameter(item, typeNamed)),
    );
  const words = signature
    .slice(close + 1)
    .trim()
    .split(' ');
  const returnsSet = words[0] === 'setof';
  return {
    name: nameIn(signature),
    parameters: [...direct, ...(sorted ?? [])],
    directParameters: sorted && direct.length,
    returns: typeNamed(words[returnsSet ? 1 : 0]).oid,
    returnsSet,
    volatility: volatilityIn(words),
    strict: !words.includes('nonstrict'),
  };
}

function volatilityIn(traits: readonly string[]): Routine['volatility'] {
  if (traits.includes('volatile')) return 'volatile';
  return traits.includes('stable') ? 'stable' : 'immutable';
}

/** `[out | variadic] [name] type [= default]` */
function parseParameter(text: string, typeNamed: (name: string) => Type): RoutineParameter {
  const [declaration, fallback] = text.split('=').map((part) => part.trim());
  const words = declaration.split(' ');
  const type = typeNamed(words[words.length - 1]);
  const [first] = words;
  const mode = first === 'out' || first === 'variadic' ? first : 'in';
  const [name] = words.slice(mode === 'in' ? 0 : 1, -1);
  const parameter: RoutineParameter = { name, type: type.oid, mode };
  if (fallback === undefined) return parameter;
  return {
    ...parameter,
    default: constantOf(type.oid, fallback === 'null' ? null : type.parse(fallback, NO_SESSION)),
  };
}

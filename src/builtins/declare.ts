import type { Catalog } from '../catalog/catalog.js';
import type { Accumulator, Binder, Implementation, InlineForm, Native } from '../catalog/native.js';
import type { IndexSupport } from '../catalog/objects.js';
import type { KeySearch, SystemView } from '../catalog/relations.js';
import type { CastContext, ComparisonOperator } from '../catalog/routines.js';
import type { IndexUse } from '../types/indexing.js';
import type { Type } from '../types/type.js';
import type { Oid, Row } from '../types/value.js';
import type { Context } from './context.js';

/**
 * A signature reads `name(parameters) result traits`, with types by their `pg_type.typname`:
 *
 *     substr(text, int4, int4) text
 *     make_interval(years int4 = 0, months int4 = 0) interval
 *     concat(variadic any) text stable nonstrict
 *     jsonb_each(from_json jsonb, out key text, out value jsonb) setof record
 *
 * A default is the text of a value, without quotes, or `null`. Functions are immutable and strict
 * unless the traits say `stable`, `volatile` or `nonstrict`. Signatures are parsed only when their
 * name is looked up.
 */
export type Signature = string;

export type Declaration =
  | {
      readonly kind: 'function';
      readonly signature: Signature;
      readonly native: Native;
      readonly schema?: Oid;
    }
  | {
      readonly kind: 'aggregate';
      readonly signature: Signature;
      readonly bind: Binder<Accumulator>;
    }
  | { readonly kind: 'window'; readonly signature: Signature; readonly native: Native }
  | OperatorDeclaration
  | CastDeclaration
  | SystemViewDeclaration;

export interface OperatorDeclaration {
  readonly kind: 'operator';
  readonly symbol: string;
  /** The signature of the function behind the operator. */
  readonly signature: Signature;
  /** That function's body, unless the function is declared elsewhere. */
  readonly native?: Native;
  readonly comparison?: ComparisonOperator;
}

export interface CastDeclaration {
  readonly kind: 'cast';
  readonly source: string;
  readonly target: string;
  readonly context: CastContext;
  /** The converting function's signature. Absent if the two types share a representation. */
  readonly signature?: Signature;
  readonly native?: Native;
}

export interface SystemViewDeclaration {
  readonly kind: 'systemView';
  readonly schema: 'pg_catalog' | 'information_schema';
  readonly name: string;
  /** PostgreSQL's OID for it, where that is fixed. */
  readonly oid?: number;
  /** Whether PostgreSQL has it as a table. */
  readonly isTable?: boolean;
  /** Whether only its owner may read it. */
  readonly restricted?: boolean;
  /** `name type, name type`. */
  readonly columns: string | (() => string);
  readonly keys?: SystemView['keys'];
  readonly rows: (cx: Context, catalog: Catalog, search?: KeySearch) => readonly Row[];
}

/** Lists nest freely, so that a helper can return several declarations. */
export type Declarations = readonly (Declaration | Declarations)[];

/** One file's built-ins, as a function so that loading the file builds no declarations. */
export type Family = () => Declarations;

/** What CREATE EXTENSION installs. */
export interface ExtensionDeclaration {
  readonly version: string;
  readonly comment: string;
  /** Their OIDs are fixed, in the band `extensionType` of `oid-bands.ts`. */
  readonly types?: readonly Type[];
  readonly family?: Family;
  readonly indexSupport?: IndexSupport;
}

export interface AvailableExtension extends ExtensionDeclaration {
  readonly name: string;
}

type Body = Implementation | Native;

function toNative(body: Body): Native {
  return typeof body === 'function' ? { run: body } : body;
}

export function fn(signature: Signature, body: Body): Declaration {
  return { kind: 'function', signature, native: toNative(body) };
}

/** An operator and its function. With one parameter it is a prefix operator. */
export function operator(symbol: string, signature: Signature, body?: Body): OperatorDeclaration {
  return { kind: 'operator', symbol, signature, native: body && toNative(body) };
}

/** A cast and its function, which is named after the target type. */
export function cast(
  source: string,
  target: string,
  context: CastContext,
  body: Body,
  traits = '',
): Declaration {
  const signature = `${target}(${source}) ${target} ${traits}`;
  return { kind: 'cast', source, target, context, signature, native: toNative(body) };
}

/** A cast between types that share a representation. */
export function relabel(source: string, target: string, context: CastContext): Declaration {
  return { kind: 'cast', source, target, context };
}

/**
 * A strict aggregate never sees a row with a null argument. For an ordered-set aggregate,
 * `order by` in the parameter list separates the direct arguments from the sorted ones:
 * `percentile_disc(float8 order by anyelement) anyelement`.
 */
export function aggregate<State>(
  signature: Signature,
  accumulator: Accumulator<State> | Binder<Accumulator<State>>,
): Declaration {
  return {
    kind: 'aggregate',
    signature,
    bind: typeof accumulator === 'function' ? accumulator : () => accumulator,
  };
}

export function systemView(view: Omit<SystemViewDeclaration, 'kind'>): SystemViewDeclaration {
  return { kind: 'systemView', ...view };
}

/** A body whose first parameter is the connection. */
export function contextual(run: (cx: Context, ...args: never[]) => unknown): Native {
  return { run, contextual: true };
}

/**
 * A body that is chosen for each call in a query, once the actual types and collation are known.
 */
export function generic(bind: Binder<Body>): Native {
  return { bind: (call) => toNative(bind(call)) };
}

/** A body with a form that is written straight into generated code. */
export function inlined(run: Implementation, inline: InlineForm): Native {
  return { run, inline };
}

/** A test of two operands that indexes can answer. */
export function indexed(body: Body, indexUses: readonly IndexUse[]): Native {
  return { ...toNative(body), indexUses };
}

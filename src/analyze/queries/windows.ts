import { inputTypes } from '../../catalog/routines.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { locationOf, nodesAs, type Node, type WindowDef } from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import type { FrameBound, SortKey, Window, WindowFrame } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { canCoerce, resolveUnknown } from '../coerce.js';
import { analyzeIn } from '../expressions/expression.js';
import { requireComparable } from '../operators.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { sortKeyOf } from '../sort-keys.js';
import { analyzeRowFree } from './ordering.js';

/** The bits of the parser's `frameOptions`. Each end bit is twice its start bit. */
const FRAME = {
  written: 0x1,
  rows: 0x4,
  groups: 0x8,
  excludeCurrentRow: 0x8000,
  excludeGroup: 0x10000,
  excludeTies: 0x20000,
} as const;

const START_BITS: readonly (readonly [number, FrameBound['side']])[] = [
  [0x20, 'unbounded preceding'],
  [0x80, 'unbounded following'],
  [0x200, 'current row'],
  [0x800, 'preceding'],
  [0x2000, 'following'],
];

export function analyzeWindows(scope: Scope): Window[] {
  const windows: Window[] = [];
  for (const definition of scope.windowDefinitions)
    windows.push(analyzeWindow(scope, definition, windows));
  return windows;
}

function analyzeWindow(scope: Scope, definition: WindowDef, earlier: readonly Window[]): Window {
  const { cx } = scope;
  const { name, refname } = definition;
  const location = locationOf(definition);
  const invalid = (message: string, hint?: string): SqlError =>
    sqlError('windowing_error', message, { hint, location });
  if (name && earlier.some((window) => window.name === name))
    throw invalid(`window "${name}" is already defined`);
  const base = refname ? earlier.find((window) => window.name === refname) : undefined;
  if (refname && !base)
    throw sqlError('undefined_object', `window "${refname}" does not exist`, { location });

  const keyOf = (node: Node): Expression => resolveUnknown(cx, analyzeIn(scope, 'window', node));
  const ownOrder = nodesAs(definition.orderClause, 'SortBy').map((key) =>
    sortKeyOf(cx, keyOf(key.node), key),
  );
  const ownPartition = (definition.partitionClause ?? []).map(keyOf);
  for (const key of ownPartition) requireComparable(cx, key, 'equality');
  const hasFrame = (definition.frameOptions & FRAME.written) !== 0;
  if (base && ownPartition.length > 0)
    throw invalid(`cannot override PARTITION BY clause of window "${refname}"`);
  if (base?.orderBy.length && ownOrder.length > 0)
    throw invalid(`cannot override ORDER BY clause of window "${refname}"`);
  if (base?.frame) {
    const isBare = !name && ownOrder.length === 0 && !hasFrame;
    throw invalid(
      `cannot copy window "${refname}" because it has a frame clause`,
      isBare ? 'Omit the parentheses in this OVER clause.' : undefined,
    );
  }
  const orderBy = ownOrder.length > 0 ? ownOrder : (base?.orderBy ?? []);
  return {
    name,
    partitionBy: base?.partitionBy ?? ownPartition,
    orderBy,
    frame: hasFrame ? analyzeFrame(scope, definition, orderBy) : undefined,
  };
}

function analyzeFrame(
  scope: Scope,
  definition: WindowDef,
  orderBy: readonly SortKey[],
): WindowFrame {
  const { frameOptions: bits, startOffset, endOffset } = definition;
  const location = locationOf(definition);
  const unit = frameUnit(bits);
  if (unit === 'range' && (startOffset || endOffset) && orderBy.length !== 1) {
    throw sqlError(
      'windowing_error',
      'RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column',
      { location },
    );
  }
  if (unit === 'groups' && orderBy.length === 0)
    throw sqlError('windowing_error', 'GROUPS mode requires an ORDER BY clause', { location });
  const bound = (shift: number, node: Node | undefined): FrameBound => {
    const side = START_BITS.find(([bit]) => bits & (bit << shift))![1];
    if (!node) return { side };
    if (unit !== 'range')
      return {
        side,
        offset: analyzeRowFree(scope, unit === 'rows' ? 'ROWS' : 'GROUPS', node, () => TYPE.int8),
      };
    let inRange: Oid | undefined;
    const offset = analyzeRowFree(scope, 'RANGE', node, (written) => {
      inRange = findInRange(scope, orderBy[0].expression.type, written);
      return scope.cx.catalog.get('routine', inRange).parameters[2].type;
    });
    return { side, offset, inRange };
  };
  const start = bound(0, startOffset);
  const end = bound(1, endOffset);
  return { unit, start, end, exclude: frameExclusion(bits) };
}

function frameUnit(bits: number): WindowFrame['unit'] {
  if (bits & FRAME.rows) return 'rows';
  return bits & FRAME.groups ? 'groups' : 'range';
}

function frameExclusion(bits: number): WindowFrame['exclude'] {
  if (bits & FRAME.excludeCurrentRow) return 'current row';
  if (bits & FRAME.excludeGroup) return 'group';
  return bits & FRAME.excludeTies ? 'ties' : undefined;
}

/** The `in_range` function that applies a RANGE frame's offset to a sort key of this type. */
function findInRange({ cx }: Scope, keyType: Oid, offset: Expression): Oid {
  const base = baseOf(cx.type(keyType)).oid;
  const key = base === TYPE.varchar ? TYPE.text : base;
  const location = startOf(offset);
  const refusal = `RANGE with offset PRECEDING/FOLLOWING is not supported for column type ${cx.typeName(key)}`;
  const forKey = cx.catalog.builtins
    .named('routine', 'in_range')
    .filter((routine) => inputTypes(routine)[0] === key);
  if (forKey.length === 0) throw sqlError('feature_not_supported', refusal, { location });
  const fitting = forKey.filter((routine) =>
    canCoerce(cx, offset.type, inputTypes(routine)[2], 'implicit'),
  );
  const preferred = offset.type === TYPE.unknown ? key : offset.type;
  const chosen = fitting.find((routine) => inputTypes(routine)[2] === preferred) ?? fitting[0];
  if (chosen) return chosen.oid;
  const hint = 'Cast the offset value to an appropriate type.';
  throw sqlError(
    'feature_not_supported',
    `${refusal} and offset type ${cx.typeName(offset.type)}`,
    { hint, location },
  );
}

import { formatDate, formatTimestamp } from '../../types/datetime/output.js';
import { ISO_STYLE } from '../../types/datetime/settings.js';
import { sessionZone } from '../../types/datetime/zones/lookup.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import { JSON_NULL, JsonbObject, storageOrder, type Jsonb } from '../../types/json/jsonb.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Field } from '../../types/type.js';
import type { Int8, Oid, RecordValue, Row } from '../../types/value.js';
import type { Context } from '../context.js';

type Conversion = (value: never, zone: Zone | undefined) => Jsonb;

const unchanged = (value: Jsonb): Jsonb => value;
const wholeNumber = (value: Int8): Jsonb => Numeric.of(value);

/**
 * These cannot fail, and depend on nothing but the time zone, so they give the same result whenever
 * they are made.
 */
const CONVERSIONS = new Map<Oid, Conversion>([
  ...[TYPE.text, TYPE.varchar, TYPE.bpchar, TYPE.uuid, TYPE.bool, TYPE.jsonb].map(
    (oid) => [oid, unchanged] as const,
  ),
  ...[TYPE.int2, TYPE.int4, TYPE.int8].map((oid) => [oid, wholeNumber] as const),
  [TYPE.numeric, (value: Numeric) => (value.isFinite ? value : value.toString())],
  [TYPE.date, (days: number) => formatDate(days, ISO_STYLE)],
  [TYPE.timestamp, (timestamp: Int8) => formatTimestamp(timestamp, ISO_STYLE, undefined, true)],
  [TYPE.timestamptz, (instant: Int8, zone) => formatTimestamp(instant, ISO_STYLE, zone, true)],
]);

interface Layout {
  /** In the order of the keys. */
  readonly members: readonly { readonly slot: number; readonly convert: Conversion }[];
  readonly zone: Zone | undefined;
}

/**
 * A row as jsonb. Audit triggers store a great many that nobody reads, so its values are made when
 * they are asked for.
 */
class RowObject extends JsonbObject {
  constructor(
    keys: readonly string[],
    private readonly layout: Layout,
    private readonly row: Row,
  ) {
    super(keys, undefined);
  }

  override get values(): readonly Jsonb[] {
    return (this.known ??= this.keys.map((_, position) => this.valueAt(position)));
  }

  protected override valueAt(position: number): Jsonb {
    const { slot, convert } = this.layout.members[position];
    const value = this.row[slot] ?? null;
    return value === null ? JSON_NULL : convert(value as never, this.layout.zone);
  }
}

/** Nothing if some field has to be converted at once. */
export function lazyRowConverter(
  fields: readonly Field[],
): ((cx: Context, record: RecordValue) => Jsonb) | undefined {
  const live = fields.flatMap(({ name, type, dropped }, slot) =>
    dropped ? [] : [{ name, slot, oid: baseOf(type).oid }],
  );
  if (!live.every(({ oid }) => CONVERSIONS.has(oid))) return undefined;
  const sorted = storageOrder(live.map(({ name }) => name)).map((i) => live[i]);
  const keys = sorted.map(({ name }) => name);
  const members = sorted.map(({ slot, oid }) => ({ slot, convert: CONVERSIONS.get(oid)! }));
  const isZoned = live.some(({ oid }) => oid === TYPE.timestamptz);
  let layout: Layout = { members, zone: undefined };
  return (cx, { values }) => {
    if (isZoned && sessionZone(cx) !== layout.zone) layout = { members, zone: sessionZone(cx) };
    return new RowObject(keys, layout, values);
  };
}

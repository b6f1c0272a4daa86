import { sessionZone } from '../../types/datetime/zones/lookup.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import { JSON_NULL, JsonbObject, storageOrder, type Jsonb } from '../../types/json/jsonb.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Field } from '../../types/type.js';
import type { RecordValue, Row } from '../../types/value.js';
import type { Context } from '../context.js';
import { pureConverter } from './scalars.js';
import type { Writer } from './writers.js';

interface Member {
  readonly key: string;
  readonly slot: number;
  readonly convert: (zone: Zone | undefined, value: never) => Jsonb;
}

/** What the rows of one type, converted in one time zone, have in common. */
interface Layout {
  /** In the order of the keys. */
  readonly members: readonly Member[];
  readonly zone: Zone | undefined;
}

/**
 * A row as jsonb, whose fields are converted only when they are read. Audit triggers store a great
 * many that nobody reads.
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
    return value === null ? JSON_NULL : convert(this.layout.zone, value as never);
  }
}

const keptZone = (zone: Zone | undefined): Zone | undefined => zone;

/** Undefined if some field's conversion cannot be put off. */
export function lazyRowConverter(
  fields: readonly Field[],
  writer: Writer<Jsonb>,
): ((cx: Context, record: RecordValue) => Jsonb) | undefined {
  const live: Member[] = [];
  for (const [slot, { name, type, dropped }] of fields.entries()) {
    if (dropped) continue;
    const convert = pureConverter(baseOf(type).oid, writer, keptZone);
    if (!convert) return undefined;
    live.push({ key: name, slot, convert });
  }
  const members = storageOrder(live.map(({ key }) => key)).map((i) => live[i]);
  const keys = members.map(({ key }) => key);
  const isZoned = live.some(({ slot }) => baseOf(fields[slot].type).oid === TYPE.timestamptz);
  let layout: Layout = { members, zone: undefined };
  return (cx, { values }) => {
    if (isZoned && sessionZone(cx) !== layout.zone) layout = { members, zone: sessionZone(cx) };
    return new RowObject(keys, layout, values);
  };
}

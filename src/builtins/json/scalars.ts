import { formatDate, formatTimestamp } from '../../types/datetime/output.js';
import { ISO_STYLE } from '../../types/datetime/settings.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import type { Jsonb } from '../../types/json/jsonb.js';
import type { Numeric } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import type { Int8, Oid } from '../../types/value.js';
import type { Writer } from './writers.js';

/** Finds the time zone in a conversion's first argument: a connection, or a zone kept from one. */
type ZoneFinder<Source> = (source: Source) => Zone | undefined;

/** JSON has dates and timestamps in ISO 8601, whatever the DateStyle. Undefined for other types. */
export function isoFormatter<Source>(
  type: Oid,
  zoneOf: ZoneFinder<Source>,
): ((source: Source, value: never) => string) | undefined {
  switch (type) {
    case TYPE.date:
      return (_, days: number) => formatDate(days, ISO_STYLE);
    case TYPE.timestamp:
      return (_, timestamp: Int8) => formatTimestamp(timestamp, ISO_STYLE, undefined, true);
    case TYPE.timestamptz:
      return (source, instant: Int8) => formatTimestamp(instant, ISO_STYLE, zoneOf(source), true);
    default:
      return undefined;
  }
}

/**
 * The conversion of a type to JSON, if it cannot fail and reads no setting but the time zone. Such
 * a conversion gives the same result whenever it runs, so `row-objects.ts` may put it off.
 */
export function pureConverter<Source, T>(
  type: Oid,
  writer: Writer<T>,
  zoneOf: ZoneFinder<Source>,
): ((source: Source, value: never) => T) | undefined {
  switch (type) {
    case TYPE.text:
    case TYPE.varchar:
    case TYPE.bpchar:
    case TYPE.uuid:
      return (_, text: string) => writer.string(text);
    case TYPE.bool:
      return (_, value: boolean) => writer.boolean(value);
    case TYPE.int2:
    case TYPE.int4:
    case TYPE.int8:
      return (_, value: Int8) => writer.number(value);
    case TYPE.numeric:
      return (_, value: Numeric) =>
        value.isFinite ? writer.number(value) : writer.string(value.toString());
    case TYPE.jsonb:
      return (_, value: Jsonb) => writer.jsonb(value);
  }
  const format = isoFormatter(type, zoneOf);
  return format && ((source, value) => writer.string(format(source, value)));
}

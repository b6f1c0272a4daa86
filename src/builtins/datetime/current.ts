import { localTimestamp } from '../../types/datetime/timestamp.js';
import { sessionZone } from '../../types/datetime/zones/lookup.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import type { Int8, Value } from '../../types/value.js';
import { contextual, fn, type Declaration, type Family } from '../declare.js';
import { dateAt, zonedTimeAt } from './conversion.js';
import { timestampToChar } from './templates/to-char.js';

/** What a keyword such as CURRENT_DATE calls. */
function keyword(
  name: string,
  result: string,
  view: (now: Int8, zone: Zone) => Value,
): Declaration {
  return fn(
    `${name}() ${result} stable`,
    contextual((cx) => view(cx.transactionTime, sessionZone(cx))),
  );
}

export const currentTime: Family = () => [
  ['now', 'transaction_timestamp'].map((name) =>
    fn(
      `${name}() timestamptz stable`,
      contextual((cx) => cx.transactionTime),
    ),
  ),
  fn(
    'statement_timestamp() timestamptz stable',
    contextual((cx) => cx.statementTime),
  ),
  fn(
    'clock_timestamp() timestamptz volatile',
    contextual((cx) => cx.clockTime()),
  ),
  fn(
    'timeofday() text volatile',
    contextual((cx) =>
      timestampToChar(cx.clockTime(), 'Dy Mon DD HH24:MI:SS.US YYYY TZ', sessionZone(cx)),
    ),
  ),
  keyword('current_date', 'date', dateAt),
  keyword('current_time', 'timetz', zonedTimeAt),
  keyword('localtime', 'time', (now, zone) => zonedTimeAt(now, zone)!.micros),
  keyword('localtimestamp', 'timestamp', localTimestamp),
];

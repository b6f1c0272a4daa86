import { contextual, fn, type Family } from '../declare.js';
import { toDate, toTimestamp } from './templates/from-char.js';
import { intervalToChar, timestampToChar } from './templates/to-char.js';
import { inGivenZone } from './zoned.js';

export const datetimeFormatting: Family = () => [
  fn('to_char(timestamp, text) text stable', timestampToChar),
  fn('to_char(timestamptz, text) text stable', inGivenZone(timestampToChar)),
  fn('to_char(interval, text) text stable', intervalToChar),
  fn('to_date(text, text) date stable', contextual(toDate)),
  fn('to_timestamp(text, text) timestamptz stable', contextual(toTimestamp)),
];

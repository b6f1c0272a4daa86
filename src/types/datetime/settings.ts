import type { Environment } from '../environment.js';
import { findZone } from './zones/lookup.js';
import { spellZoneName } from './zones/zone-names.js';
import { formatOffset, offsetFromParts } from './zones/zone.js';

export interface DateStyle {
  readonly output: 'ISO' | 'SQL' | 'Postgres' | 'German';
  readonly order: 'MDY' | 'DMY' | 'YMD';
}

export const ISO_STYLE: DateStyle = { output: 'ISO', order: 'MDY' };

export function dateStyle(env: Environment): DateStyle {
  const setting = env.setting('datestyle');
  if (setting === 'ISO, MDY') return ISO_STYLE;
  const [output, order] = setting.split(', ');
  return { output, order } as DateStyle;
}

const MAX_OFFSET = 168 * 3600;

/** A value of the TimeZone setting as SHOW prints it, or `undefined` if it names no zone. */
export function canonicalTimeZone(text: string): string | undefined {
  if (text === 'UTC') return text;
  const offset = offsetIn(text);
  if (offset !== undefined) {
    if (Math.abs(offset) >= MAX_OFFSET) return undefined;
    const digits = formatOffset(offset).slice(1);
    return offset < 0 ? `<-${digits}>+${digits}` : `<+${digits}>-${digits}`;
  }
  return findZone(text) && (spellZoneName(text) ?? text.toUpperCase());
}

/** A number of hours, or an interval as SET TIME ZONE INTERVAL passes it on. */
function offsetIn(text: string): number | undefined {
  if (/^\s*[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) return Math.trunc(Number(text) * 3600);
  const match = /^interval\s*'([+-]?)(\d+)(?::(\d+)(?::(\d+))?| hours?)?'$/i.exec(text);
  return match ? offsetFromParts(match[1], match[2], match[3], match[4]) : undefined;
}

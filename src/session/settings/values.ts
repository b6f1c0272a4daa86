import type { SettingDescription } from '../../builtins/context.js';
import { sqlError, type ReportFields, type SqlError } from '../../errors/sql-error.js';
import { readBoolean } from '../../types/boolean.js';
import type { Connection } from '../connection.js';

/** Throws if a setting may not take a text, and otherwise returns it as SHOW prints it. */
export type Check = (text: string, cx: Connection) => string;

export interface SettingDefinition extends Pick<
  SettingDescription,
  'name' | 'type' | 'unit' | 'choices' | 'min' | 'max'
> {
  readonly initial: string;
  /** Absent for a setting that cannot be changed. */
  readonly check?: Check;
  /** Whether it lasts only for the transaction, however it is set. */
  readonly transactional?: boolean;
  /** The default is `user`, or `internal` if there is no check. */
  readonly context?: string;
  /** Whether reading it takes the privileges of `pg_read_all_settings`. */
  readonly secret?: boolean;
  /** Replaces `check` for a value that is stored for later, if that may name what is yet to be made. */
  readonly checkStored?: Check;
}

export interface ChangeableSetting extends SettingDefinition {
  readonly check: Check;
}

export function invalidValue(name: string, text: string, fields?: ReportFields): SqlError {
  return sqlError(
    'invalid_parameter_value',
    `invalid value for parameter "${name}": "${text}"`,
    fields,
  );
}

export function fixed(
  name: string,
  initial: string,
  type: SettingDefinition['type'] = 'string',
): SettingDefinition {
  return { name, initial, type };
}

export function text(
  name: string,
  initial: string,
  check: Check = (value) => value,
): ChangeableSetting {
  return { name, initial, type: 'string', check };
}

const flagText = (isOn: boolean): string => (isOn ? 'on' : 'off');

export function flag(name: string, initial: boolean): ChangeableSetting {
  const check = (value: string): string => {
    const parsed = readBoolean(value);
    if (parsed === undefined)
      throw sqlError('invalid_parameter_value', `parameter "${name}" requires a Boolean value`);
    return flagText(parsed);
  };
  return { name, initial: flagText(initial), type: 'bool', check };
}

export function choice(
  name: string,
  initial: string,
  choices: readonly string[],
): ChangeableSetting {
  const check = (value: string): string => {
    const asFlag = choices.includes('off') ? readBoolean(value) : undefined;
    const chosen = asFlag === undefined ? value.toLowerCase() : flagText(asFlag);
    if (!choices.includes(chosen))
      throw invalidValue(name, value, { hint: `Available values: ${choices.join(', ')}.` });
    return chosen;
  };
  return { name, initial, type: 'enum', choices, check };
}

/** The units of time and of memory, each largest first. */
const UNITS: readonly ReadonlyMap<string, number>[] = [
  { d: 86_400_000_000, h: 3_600_000_000, min: 60_000_000, s: 1_000_000, ms: 1000, us: 1 },
  { TB: 2 ** 40, GB: 2 ** 30, MB: 2 ** 20, kB: 1024, B: 1 },
].map((sizes) => new Map(Object.entries(sizes) as [string, number][]));

/**
 * The units that a setting can be written in, and the size of its own, which may be a multiple such
 * as `8kB`.
 */
function scaleOf(unit: string | undefined): {
  units: readonly (readonly [string, number])[];
  own: number;
} {
  const [, count, name] = /^(\d*)(.*)$/.exec(unit ?? '')!;
  const family = UNITS.find((each) => each.has(name));
  return { units: [...(family ?? [])], own: Number(count || 1) * (family?.get(name) ?? 1) };
}

const NUMBER = /^\s*([-+]?)(0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\w*)\s*$/i;

function roundToEven(number: number): number {
  return Math.abs(number % 1) === 0.5 ? 2 * Math.round(number / 2) : Math.round(number);
}

/** The number in a setting's text, in the setting's own unit; NaN if there is none. */
export function amountOf(
  value: string,
  unit?: string,
  type: 'integer' | 'real' = 'integer',
): number {
  const match = NUMBER.exec(value);
  if (!match) return NaN;
  const [, sign, digits, suffix] = match;
  const isOctal = type === 'integer' && /^0\d+$/.test(digits);
  const number = (sign === '-' ? -1 : 1) * Number(isOctal ? `0o${digits}` : digits);
  if (suffix === '') return number;
  const { units, own } = scaleOf(unit);
  const at = units.findIndex(([name]) => name === suffix);
  if (at < 0) return NaN;
  // A fraction is rounded to a whole number of the next smaller unit.
  const exact = number * units[at][1];
  const smaller = units.at(at + 1)?.[1];
  return (smaller ? roundToEven(exact / smaller) * smaller : exact) / own;
}

/** An integer in full, and a real to six digits. */
function numberText(number: number, type: SettingDefinition['type']): string {
  if (type === 'integer') return String(number);
  const [digits, power] = number.toExponential(5).split('e').map(Number);
  if (power >= -4 && power < 6) return String(Number(number.toPrecision(6)));
  return `${digits}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}

/** Writes an amount in the largest unit that it is a whole number of. */
export function amountText(
  number: number,
  unit: string | undefined,
  type: 'integer' | 'real',
): string {
  const { units, own } = scaleOf(unit);
  if (number <= 0 || units.length === 0) return numberText(number, type);
  const isWhole = (count: number): boolean =>
    type === 'integer' ? Number.isInteger(count) : Math.abs(Math.round(count) / count - 1) <= 1e-8;
  const [suffix, size] = units.find(([, each]) => isWhole((number * own) / each)) ?? units.at(-1)!;
  return numberText((number * own) / size, type) + suffix;
}

const MAX_INT = 2 ** 31 - 1;

export function amount(
  name: string,
  initial: string,
  min: number,
  max: number,
  unit?: string,
  type: 'integer' | 'real' = 'integer',
): ChangeableSetting {
  const check = (value: string): string => {
    const exact = amountOf(value, unit, type);
    if (Number.isNaN(exact)) {
      const units = /^\s*[-+]?[\d.]/.test(value)
        ? scaleOf(unit).units.map(([each]) => `"${each}"`)
        : [];
      const [largest, ...others] = units;
      throw invalidValue(name, value, {
        hint:
          largest &&
          `Valid units for this parameter are ${others.reverse().join(', ')}, and ${largest}.`,
      });
    }
    const number = type === 'integer' ? roundToEven(exact) : exact;
    if (type === 'integer' && (number > MAX_INT || number < -MAX_INT - 1))
      throw invalidValue(name, value, { hint: 'Value exceeds integer range.' });
    if (number < min || number > max) {
      const [given, low, high] = [number, min, max].map(
        (each) => numberText(each, type) + (unit ? ` ${unit}` : ''),
      );
      throw sqlError(
        'invalid_parameter_value',
        `${given} is outside the valid range for parameter "${name}" (${low} .. ${high})`,
      );
    }
    return amountText(number, unit, type);
  };
  return {
    name,
    initial,
    type,
    unit,
    min: numberText(min, type),
    max: numberText(max, type),
    check,
  };
}

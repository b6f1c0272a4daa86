import type { SettingDescription } from '../../builtins/context.js';
import { sqlError, SqlError, type ReportFields } from '../../errors/sql-error.js';
import { readBoolean } from '../../types/boolean.js';
import { Connection } from '../connection.js';

/** How one setting's text is checked, and put in the form that SHOW prints. */
export interface SettingDefinition extends Pick<SettingDescription, 'name' | 'type' | 'unit' | 'choices'> {
  readonly initial: string;
  /** Absent for a setting that cannot be changed. */
  readonly check?: (text: string, cx: Connection) => string;
  /** Whether it lasts only for the transaction, however it is set. */
  readonly transactional?: boolean;
  readonly superuserOnly?: boolean;
}

export function invalidValue(name: string, text: string, fields?: ReportFields): SqlError {
  return sqlError('invalid_parameter_value', `invalid value for parameter "${name}": "${text}"`, fields);
}

export function fixed(name: string, initial: string, type: SettingDefinition['type'] = 'string'): SettingDefinition {
  return { name, initial, type };
}

export function text(
  name: string,
  initial: string,
  check: SettingDefinition['check'] = (value) => value,
): SettingDefinition {
  return { name, initial, type: 'string', check };
}

export function flag(name: string, initial: boolean): SettingDefinition {
  const check = (value: string): string => {
    const parsed = readBoolean(value);
    if (parsed === undefined) throw sqlError('invalid_parameter_value', `parameter "${name}" requires a Boolean value`);
    return parsed ? 'on' : 'off';
  };
  return { name, initial: initial ? 'on' : 'off', type: 'bool', check };
}

export function choice(name: string, initial: string, choices: readonly string[]): SettingDefinition {
  const check = (value: string): string => {
    const asFlag = choices.includes('off') ? readBoolean(value) : undefined;
    const chosen = asFlag === undefined ? value.toLowerCase() : asFlag ? 'on' : 'off';
    if (!choices.includes(chosen))
      throw invalidValue(name, value, { hint: `Available values: ${choices.join(', ')}.` });
    return chosen;
  };
  return { name, initial, type: 'enum', choices, check };
}

/** Largest first. */
const UNITS: Readonly<Record<'ms' | 'kB', readonly (readonly [string, number])[]>> = {
  ms: [
    ['d', 86_400_000],
    ['h', 3_600_000],
    ['min', 60_000],
    ['s', 1000],
    ['ms', 1],
    ['us', 0.001],
  ],
  kB: [
    ['TB', 2 ** 30],
    ['GB', 2 ** 20],
    ['MB', 1024],
    ['kB', 1],
    ['B', 1 / 1024],
  ],
};

/** The number in a setting's text, in the setting's own unit; NaN if there is none. */
export function amountOf(value: string, unit?: keyof typeof UNITS): number {
  const [, digits, suffix] = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\w*)\s*$/i.exec(value) ?? [];
  return Number(digits) * (suffix === '' ? 1 : ((unit && UNITS[unit].find(([each]) => each === suffix)?.[1]) ?? NaN));
}

export function amount(
  name: string,
  initial: string,
  min: number,
  max: number,
  unit?: keyof typeof UNITS,
  type: 'integer' | 'real' = 'integer',
): SettingDefinition {
  const check = (value: string): string => {
    const exact = amountOf(value, unit);
    if (Number.isNaN(exact)) {
      const units =
        unit && /^\s*[-+]?[\d.]/.test(value) ? UNITS[unit].map(([each]) => `"${each}"`).toReversed() : undefined;
      throw invalidValue(name, value, {
        hint: units && `Valid units for this parameter are ${units.slice(0, -1).join(', ')}, and ${units.at(-1)}.`,
      });
    }
    const number = type === 'integer' ? Math.round(exact) : exact;
    if (number < min || number > max) {
      const [given, low, high] = [number, min, max].map((each) => (unit ? `${each} ${unit}` : each));
      throw sqlError(
        'invalid_parameter_value',
        `${given} is outside the valid range for parameter "${name}" (${low} .. ${high})`,
      );
    }
    const [suffix, size] = (unit && number > 0 && UNITS[unit].find(([, each]) => number % each === 0)) || ['', 1];
    return `${number / size}${suffix}`;
  };
  return { name, initial, type, unit, check };
}

import { unsupported } from '../errors/sql-error.js';
import { commandError, readBoolean } from './command-arguments.js';

const FORMATS = ['aligned', 'unaligned', 'csv', 'json'] as const;

/** What `\pset` sets. */
export interface PrintOptions {
  readonly format: (typeof FORMATS)[number];
  readonly expanded: boolean | 'auto';
  readonly tuplesOnly: boolean;
  readonly footer: boolean;
  readonly border: number;
  readonly linestyle: 'ascii' | 'unicode';
  readonly nullText: string;
  readonly title: string | undefined;
  readonly fieldSeparator: string;
  readonly csvSeparator: string;
  readonly recordSeparator: string;
}

export const DEFAULT_PRINT_OPTIONS: PrintOptions = {
  format: 'aligned',
  expanded: false,
  tuplesOnly: false,
  footer: true,
  border: 1,
  linestyle: 'ascii',
  nullText: '',
  title: undefined,
  fieldSeparator: '|',
  csvSeparator: ',',
  recordSeparator: '\n',
};

/**
 * Gives the change to make and what psql says about it. With no value, an option is toggled or only
 * shown.
 */
type Setter = (
  now: PrintOptions,
  value: string | undefined,
) => [change: Partial<PrintOptions>, message?: string];

const onOff = (isOn: boolean): string => (isOn ? 'on' : 'off');

function toggled(now: boolean, value: string | undefined, name: string): boolean {
  return value === undefined ? !now : readBoolean(value, name);
}

function choice<Choice extends string>(
  choices: readonly Choice[],
  value: string,
  subject: string,
): Choice {
  const found = choices.find((each) => each.startsWith(value.toLowerCase()));
  if (!found) throw unsupported(`\\pset ${subject} ${value}`);
  return found;
}

const SETTERS: Readonly<Record<string, Setter>> = {
  format(now, value) {
    const format = choice(FORMATS, value ?? now.format, 'format');
    return [{ format }, `Output format is ${format}.`];
  },
  linestyle(now, value) {
    const linestyle = choice(['ascii', 'unicode'], value ?? now.linestyle, 'linestyle');
    return [{ linestyle }, `Line style is ${linestyle}.`];
  },
  expanded(now, value) {
    if (value === 'auto') return [{ expanded: value }, 'Expanded display is used automatically.'];
    const expanded = toggled(now.expanded !== false, value, 'expanded');
    return [{ expanded }, `Expanded display is ${onOff(expanded)}.`];
  },
  tuples_only(now, value) {
    const tuplesOnly = toggled(now.tuplesOnly, value, 'tuples_only');
    return [
      { tuplesOnly },
      value === undefined ? `Tuples only is ${onOff(tuplesOnly)}.` : undefined,
    ];
  },
  footer(now, value) {
    const footer = toggled(now.footer, value, 'footer');
    return [{ footer }, value === undefined ? `Default footer is ${onOff(footer)}.` : undefined];
  },
  border(now, value) {
    const border = value === undefined ? now.border : Math.max(0, parseInt(value) || 0);
    return [{ border }, `Border style is ${border}.`];
  },
  null: (now, nullText = now.nullText) => [{ nullText }, `Null display is "${nullText}".`],
  title: (_, title) => [
    { title },
    title === undefined ? 'Title is unset.' : `Title is "${title}".`,
  ],
  fieldsep: (now, value = now.fieldSeparator) => [
    { fieldSeparator: value },
    `Field separator is "${value}".`,
  ],
  recordsep: (now, value = now.recordSeparator) => [
    { recordSeparator: value },
    `Record separator is ${value === '\n' ? '<newline>' : `"${value}"`}.`,
  ],
  csv_fieldsep(now, value = now.csvSeparator) {
    if (!/^[^"\n\r\u0080-\uffff]$/.test(value))
      throw commandError(
        '\\pset: csv_fieldsep must be a single one-byte character other than a quote or a line break',
      );
    return [{ csvSeparator: value }, `Field separator for CSV is "${value}".`];
  },
  // There is no pager to turn off, but many scripts begin by doing so.
  pager: () => [{}, 'Pager usage is off.'],
};

const SHORT_NAMES = new Map(Object.entries({ x: 'expanded', t: 'tuples_only', C: 'title' }));

export function withPrintOption(
  now: PrintOptions,
  written: string,
  value: string | undefined,
): { options: PrintOptions; message: string | undefined } {
  const name = SHORT_NAMES.get(written) ?? written;
  if (!Object.hasOwn(SETTERS, name)) throw unsupported(`\\pset ${name}`);
  const [change, message] = SETTERS[name](now, value);
  return { options: { ...now, ...change }, message };
}

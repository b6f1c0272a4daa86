import { sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  itemsOf,
  locationOf,
  nodeAs,
  stringsOf,
  type CopyStmt,
  type DefElem,
} from '../../syntax/nodes.js';
import { byteLength } from '../../syntax/positions.js';
import { TYPE } from '../../types/oids.js';
import type { Int8 } from '../../types/value.js';
import {
  optionFlag,
  optionInt8,
  optionsByName,
  optionText,
  optionTruth,
} from '../option-values.js';

/** The columns that an option lists, or `*`. */
export type ColumnChoice = readonly string[] | 'all' | undefined;

export interface CopyFormat {
  readonly csv: boolean;
  readonly delimiter: string;
  readonly nullMarker: string;
  readonly defaultMarker: string | undefined;
  readonly quote: string;
  readonly escape: string;
}

export interface CopyOptions extends CopyFormat {
  readonly header: boolean | 'match';
  readonly freeze: boolean;
  readonly forceQuote: ColumnChoice;
  readonly forceNotNull: ColumnChoice;
  readonly forceNull: ColumnChoice;
  readonly ignoreErrors: boolean;
  readonly rejectLimit: number | undefined;
  readonly verbosity: string;
}

const KNOWN_OPTIONS = [
  'format',
  'freeze',
  'delimiter',
  'null',
  'default',
  'header',
  'quote',
  'escape',
  'force_quote',
  'force_not_null',
  'force_null',
  'encoding',
  'on_error',
  'reject_limit',
  'log_verbosity',
];

function invalid(message: string, location?: number): SqlError {
  return sqlError('invalid_parameter_value', message, { location });
}

function refused(message: string): SqlError {
  return sqlError('feature_not_supported', message);
}

export function copyOptions(cx: ExecutionContext, node: CopyStmt): CopyOptions {
  const given = optionsByName(node.options);
  const unknown = [...given.values()].find(({ defname }) => !KNOWN_OPTIONS.includes(defname));
  if (unknown)
    throw sqlError('syntax_error', `option "${unknown.defname}" not recognized`, {
      location: locationOf(unknown),
    });
  const text = (name: string): string | undefined => {
    const option = given.get(name);
    return option && optionText(option);
  };
  const choice = (name: string, choices: readonly string[]): string => {
    const value = text(name) ?? choices[0];
    if (choices.includes(name === 'format' ? value : value.toLowerCase()))
      return value.toLowerCase();
    throw invalid(
      `COPY ${name === 'format' ? name : name.toUpperCase()} "${value}" not recognized`,
      locationOf(given.get(name)),
    );
  };
  const format = choice('format', ['text', 'csv', 'binary']);
  if (given.has('on_error') && !node.is_from)
    throw invalid('COPY ON_ERROR cannot be used with COPY TO', locationOf(given.get('on_error')));
  const csv = format === 'csv';
  const quote = text('quote') ?? '"';
  const options: CopyOptions = {
    csv,
    delimiter: text('delimiter') ?? (csv ? ',' : '\t'),
    nullMarker: text('null') ?? (csv ? '' : '\\N'),
    defaultMarker: text('default'),
    quote,
    escape: text('escape') ?? quote,
    header: headerChoice(given.get('header'), !!node.is_from),
    freeze: optionFlag(given.get('freeze')),
    forceQuote: columnChoice(given.get('force_quote')),
    forceNotNull: columnChoice(given.get('force_not_null')),
    forceNull: columnChoice(given.get('force_null')),
    ignoreErrors: choice('on_error', ['stop', 'ignore']) === 'ignore',
    rejectLimit: rejectLimit(cx, given.get('reject_limit')),
    verbosity: choice('log_verbosity', ['default', 'verbose', 'silent']),
  };
  if (format === 'binary') checkBinary(options, given);
  checkCharacters(options, given);
  checkDirection(options, !!node.is_from);
  checkMarkers(options);
  if (options.rejectLimit !== undefined && !options.ignoreErrors)
    throw invalid('COPY REJECT_LIMIT requires ON_ERROR to be set to IGNORE');
  if (!/^(utf-?8|unicode|sql_ascii)$/i.test(text('encoding') ?? 'utf8'))
    throw unsupported(`COPY with the encoding "${text('encoding')}"`);
  if (format === 'binary') throw unsupported('COPY in binary format');
  return options;
}

function headerChoice(option: DefElem | undefined, isFrom: boolean): CopyOptions['header'] {
  if (!option) return false;
  const truth = optionTruth(option);
  if (truth !== undefined) return truth;
  const value = optionText(option);
  if (value.toLowerCase() !== 'match')
    throw sqlError('syntax_error', 'header requires a Boolean value or "match"');
  if (!isFrom) throw refused(`cannot use "${value}" with HEADER in COPY TO`);
  return 'match';
}

function columnChoice(option: DefElem | undefined): ColumnChoice {
  if (!option) return undefined;
  if (nodeAs(option.arg, 'A_Star')) return 'all';
  if (nodeAs(option.arg, 'List')) return stringsOf(itemsOf(option.arg));
  throw invalid(
    `argument to option "${option.defname}" must be a list of column names`,
    locationOf(option),
  );
}

function rejectLimit(cx: ExecutionContext, option: DefElem | undefined): number | undefined {
  if (!option) return undefined;
  const limit = nodeAs(option.arg, 'String')
    ? (cx.type(TYPE.int8).parse(optionText(option), cx) as Int8)
    : optionInt8(cx, option);
  if (limit <= 0) throw invalid(`REJECT_LIMIT (${limit}) must be greater than zero`);
  return Number(limit);
}

function checkBinary(options: CopyOptions, given: ReadonlyMap<string, DefElem>): void {
  const textual = ['delimiter', 'null', 'default'].find((name) => given.has(name));
  if (textual)
    throw sqlError('syntax_error', `cannot specify ${textual.toUpperCase()} in BINARY mode`);
  if (options.header) throw refused('cannot specify HEADER in BINARY mode');
  if (options.ignoreErrors)
    throw sqlError('syntax_error', 'only ON_ERROR STOP is allowed in BINARY mode');
}

function checkCharacters(
  { csv, delimiter, nullMarker, defaultMarker, quote, escape }: CopyOptions,
  given: ReadonlyMap<string, DefElem>,
): void {
  if (byteLength(delimiter) !== 1)
    throw refused('COPY delimiter must be a single one-byte character');
  if (/[\r\n]/.test(delimiter))
    throw invalid('COPY delimiter cannot be newline or carriage return');
  if (/[\r\n]/.test(nullMarker))
    throw invalid('COPY null representation cannot use newline or carriage return');
  if (/[\r\n]/.test(defaultMarker ?? ''))
    throw invalid('COPY default representation cannot use newline or carriage return');
  if (!csv && /[\\.a-z0-9]/.test(delimiter))
    throw invalid(`COPY delimiter cannot be "${delimiter}"`);
  if (!csv && given.has('quote')) throw refused('COPY QUOTE requires CSV mode');
  if (byteLength(quote) !== 1) throw refused('COPY quote must be a single one-byte character');
  if (csv && delimiter === quote) throw invalid('COPY delimiter and quote must be different');
  if (!csv && given.has('escape')) throw refused('COPY ESCAPE requires CSV mode');
  if (byteLength(escape) !== 1) throw refused('COPY escape must be a single one-byte character');
}

function checkDirection(
  { csv, forceQuote, forceNotNull, forceNull, freeze, defaultMarker }: CopyOptions,
  isFrom: boolean,
): void {
  const direction = isFrom ? 'COPY FROM' : 'COPY TO';
  if (forceQuote && !csv) throw refused('COPY FORCE_QUOTE requires CSV mode');
  if (forceQuote && isFrom) throw refused(`COPY FORCE_QUOTE cannot be used with ${direction}`);
  for (const [name, columns] of [
    ['FORCE_NOT_NULL', forceNotNull],
    ['FORCE_NULL', forceNull],
  ] as const) {
    if (columns && !csv) throw refused(`COPY ${name} requires CSV mode`);
    if (columns && !isFrom) throw invalid(`COPY ${name} cannot be used with ${direction}`);
  }
  if (freeze && !isFrom) throw invalid(`COPY FREEZE cannot be used with ${direction}`);
  if (defaultMarker !== undefined && !isFrom)
    throw refused(`COPY DEFAULT cannot be used with ${direction}`);
}

function checkMarkers({ csv, delimiter, quote, nullMarker, defaultMarker }: CopyOptions): void {
  for (const [name, marker, fail] of [
    ['NULL', nullMarker, invalid],
    ['DEFAULT', defaultMarker, refused],
  ] as const) {
    if (marker?.includes(delimiter))
      throw fail(`COPY delimiter character must not appear in the ${name} specification`);
    if (csv && marker?.includes(quote))
      throw fail(`CSV quote character must not appear in the ${name} specification`);
  }
  if (nullMarker === defaultMarker)
    throw refused('NULL specification and DEFAULT specification cannot be the same');
}

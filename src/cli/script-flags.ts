import { InvalidArgumentError, type Command } from 'commander';
import { encodingCalled } from '../scripts/decoding.js';
import { localeProblem } from '../types/locales.js';

/** The options of every command that runs scripts. They can be sent to another thread. */
export interface ScriptFlags {
  readonly variable?: readonly (readonly [name: string, value: string])[];
  /** In milliseconds. */
  readonly timeout?: number;
  readonly encoding?: string;
  /** As it was written. */
  readonly locale?: string;
}

const MILLISECONDS = new Map(
  Object.entries({ ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 }),
);
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export function withScriptFlags(command: Command): Command {
  return command
    .option('-v, --variable <name=value>', 'set a psql variable (repeatable)', addVariable)
    .option(
      '--timeout <time>',
      'stop any statement that takes longer, such as 500ms, 5s or 2min',
      readDuration,
    )
    .option(
      '--encoding <name>',
      'the encoding of files that are not UTF-8 or UTF-16, such as win1252',
      readEncoding,
    )
    .option(
      '--locale <name>',
      'sort text by this ICU locale, such as en-US, and not by code point',
      readLocale,
    );
}

export function repeatable(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function addVariable(text: string, earlier: ScriptFlags['variable'] = []): ScriptFlags['variable'] {
  const match = /^([\w\u0080-\uffff]+)=(.*)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return [...earlier, [match[1], match[2]]];
}

/** A bare number is milliseconds, as for `statement_timeout`. */
function readDuration(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) *([a-z]*)$/.exec(text) ?? [];
  const duration = Math.ceil(Number(amount) * (MILLISECONDS.get(unit || 'ms') ?? NaN));
  if (!(duration <= LONGEST_TIMEOUT))
    throw new InvalidArgumentError('Write it as 500ms, 5s or 2min, up to 24 days.');
  return duration;
}

function readEncoding(name: string): string {
  const encoding = encodingCalled(name);
  if (!encoding)
    throw new InvalidArgumentError(
      'Use a name such as utf8, utf16, latin1, win1252, koi8r or sjis.',
    );
  return encoding;
}

function readLocale(name: string): string {
  const problem = localeProblem(name);
  if (problem) throw new InvalidArgumentError(problem);
  return name;
}

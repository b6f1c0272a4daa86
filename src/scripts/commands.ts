import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { sqlError, unsupported } from '../errors/sql-error.js';
import { commandError, readBoolean } from './command-arguments.js';
import { parseCopyCommand } from './copy-command.js';
import { CopyData } from './copy-data.js';
import { DESCRIBE_COMMANDS } from './describe.js';
import { writeText } from './file-access.js';
import { generatedExcerpt, type Excerpt } from './places.js';
import { withPrintOption, type PrintOptions } from './print-options.js';
import type { Script } from './script.js';
import { fileSource, findSources, type Source } from './sources.js';

export interface CommandCall {
  readonly name: string;
  /** The remainder of the line. A command takes all of it, unless it calls `values`. */
  readonly rest: string;
  /** Reads the arguments, and leaves what follows them on the line to be run next. */
  values(): readonly string[];
  readonly excerpt: Excerpt;
}

/** Gives false after a failure that has been reported already. Any other failure is thrown. */
type Handler = (script: Script, call: CommandCall) => boolean | void;

const HELP = `General
  \\q                     quit
  \\?                     show this help
  \\timing [on|off]       show how long each statement takes
Sending the query
  \\g [(OPTION=VALUE)]    send it, as a semicolon does; \\gx shows the result expanded
  \\gset [PREFIX]         store its one row in variables
  \\gexec                 run each value that it gives as a statement
  \\r                     forget it
Describing (a PATTERN may have * and ?)
  \\d [PATTERN]           list tables, views and sequences, or describe them
  \\dt \\dv \\dm \\di \\ds    list tables, views, materialized views, indexes or sequences
  \\df \\dn \\dx            list routines, schemas or extensions
  \\sf NAME  \\sv NAME     show the definition of a routine or a view
Scripts and files
  \\i FILE  \\ir FILE      run a script; \\ir looks beside the current one
  \\copy ...              COPY from or to a file
  \\echo TEXT  \\warn TEXT write to standard output or standard error
  \\set NAME VALUE        set a variable, for :NAME, :'NAME' and :"NAME"; \\unset removes it
  \\if \\elif \\else \\endif run part of a script conditionally
Formatting
  \\pset OPTION [VALUE]   format, expanded, tuples_only, footer, border, linestyle, null, title, ...
  \\x \\t \\a               toggle expanded display, rows only, or alignment`;

function required({ name }: CommandCall, value: string | undefined): string {
  if (value === undefined) throw commandError(`\\${name}: missing required argument`);
  return value;
}

function sourceAt({ client }: Script, path: string): Source[] {
  return findSources([expandHome(path)], client.options);
}

function expandHome(path: string): string {
  return path.startsWith('~/') ? join(homedir(), path.slice(2)) : path;
}

function include(script: Script, call: CommandCall, folder?: string): boolean {
  const path = expandHome(required(call, call.values()[0]).replace(/;+$/, ''));
  const located = folder && !isAbsolute(path) ? join(folder, path) : path;
  return sourceAt(script, located).every((source) => script.include(source));
}

function echoed(call: CommandCall): string {
  const values = call.values();
  return /^\s*-n(\s|$)/.test(call.rest) ? values.slice(1).join(' ') : `${values.join(' ')}\n`;
}

function set({ client }: Script, call: CommandCall): void {
  const [name, ...parts] = call.values();
  if (name !== undefined) return client.variables.set(name, parts.join(''));
  for (const [each, value] of client.variables.sorted()) client.say(`${each} = '${value}'`);
}

function pset({ client }: Script, name: string, value: string | undefined): void {
  const { options, message } = withPrintOption(client.print, name, value);
  client.print = options;
  if (message) client.inform(message);
}

/** `\g`: sends the statement, with any print options that are given in parentheses. */
function go(script: Script, call: CommandCall, print: PrintOptions): boolean {
  const values = call.values();
  if (
    values.length > 0 &&
    !(values[0].startsWith('(') && values[values.length - 1].endsWith(')'))
  ) {
    script.reader.takeStatement();
    throw unsupported(`\\${call.name} to a file or a program`);
  }
  const settings = values.map((value) => value.replace(/^\(|\)$/g, '')).filter(Boolean);
  for (const setting of settings) {
    const [name, value] = setting.split(/=(.*)/s);
    print = withPrintOption(print, name, value).options;
  }
  return script.sendBuffer((result) => script.client.show(result, print), print.format === 'json');
}

function gset(script: Script, call: CommandCall): boolean {
  const [prefix = ''] = call.values();
  const { client } = script;
  return script.sendBuffer((result) => {
    if (!result.table) return client.show(result);
    const { columns, rows } = result.table;
    if (rows.length === 0) throw sqlError('no_data_found', 'no rows returned for \\gset');
    if (rows.length > 1) throw sqlError('too_many_rows', 'more than one row returned for \\gset');
    rows[0].forEach((value, i) => {
      if (value === null) client.variables.unset(prefix + columns[i].name);
      else client.variables.set(prefix + columns[i].name, value);
    });
  });
}

function gexec(script: Script, call: CommandCall): boolean {
  call.values();
  const { client } = script;
  let succeeded = true;
  const wasSent = script.sendBuffer((result, origin) => {
    if (!result.table) return client.show(result);
    for (const sql of result.table.rows.flat()) {
      if (sql === null || (!succeeded && client.stopsAtError)) continue;
      if (client.variables.get('ECHO') === 'all') client.say(sql);
      const asJson = client.print.format === 'json';
      const statement = generatedExcerpt(sql, origin);
      const hasRun = client.execute(statement, (each) => client.show(each), undefined, asJson);
      if (!hasRun) succeeded = false;
    }
  });
  return wasSent && succeeded;
}

function copy(script: Script, { rest, excerpt }: CommandCall): boolean {
  const { client } = script;
  const { sql, direction, path, encoding = client.options.encoding } = parseCopyCommand(rest);
  const statement = generatedExcerpt(sql, excerpt);
  if (direction === 'to') {
    return client.execute(statement, (result) => {
      if (path === undefined || path === '-') return client.show(result);
      writeText(expandHome(path), result.copyOutput ?? '');
      client.inform(result.tag);
    });
  }
  if (path === undefined)
    return client.execute(statement, (result) => client.show(result), script.inlineData());
  const source = fileSource(expandHome(path), { ...client.options, encoding });
  return client.execute(
    statement,
    (result) => client.show(result),
    CopyData.ofFile(source, client.listener.copyData),
  );
}

function unrestrict({ client }: Script, call: CommandCall): void {
  const key = required(call, call.values()[0]);
  if (client.restriction === undefined)
    throw commandError('\\unrestrict: not currently in restricted mode');
  if (key !== client.restriction) throw commandError('\\unrestrict: wrong key');
  client.restriction = undefined;
}

/** Each key below lists the names of one command, with spaces between them. */
const HANDLERS = new Map<string, Handler>(
  Object.entries<Handler>({
    'i include': (script, call) => include(script, call),
    'ir include_relative': (script, call) =>
      include(script, call, script.source.path && dirname(script.source.path)),
    'echo qecho': ({ client }, call) => client.listener.text?.(echoed(call)),
    warn: ({ client }, call) => client.listener.warning?.(echoed(call)),
    set,
    unset: ({ client }, call) => client.variables.unset(required(call, call.values()[0])),
    pset: (script, call) => pset(script, required(call, call.values()[0]), call.values()[1]),
    'x t C': (script, call) => pset(script, call.name, call.values()[0]),
    f: (script, call) => pset(script, 'fieldsep', call.values()[0]),
    a(script, call) {
      call.values();
      pset(script, 'format', script.client.print.format === 'aligned' ? 'unaligned' : 'aligned');
    },
    timing({ client }, call) {
      const [value] = call.values();
      client.isTiming = value === undefined ? !client.isTiming : readBoolean(value, '\\timing');
      client.inform(`Timing is ${client.isTiming ? 'on' : 'off'}.`);
    },
    g: (script, call) => go(script, call, script.client.print),
    gx: (script, call) => go(script, call, { ...script.client.print, expanded: true }),
    gset,
    gexec,
    'r reset'({ client, reader }, call) {
      call.values();
      reader.takeStatement();
      client.inform('Query buffer reset (cleared).');
    },
    copy,
    restrict({ client }, call) {
      client.restriction = required(call, call.values()[0]);
    },
    unrestrict,
    ...DESCRIBE_COMMANDS,
    'q quit'(script) {
      script.hasQuit = true;
    },
    '?': ({ client }) => client.say(HELP),
  }).flatMap(([names, handler]) => names.split(' ').map((name) => [name, handler] as const)),
);

export const COMMAND_NAMES = [...HANDLERS.keys()];

export function runCommand(script: Script, call: CommandCall): boolean {
  const { name } = call;
  if (script.client.restriction !== undefined && name !== 'unrestrict')
    throw commandError('backslash commands are restricted; only \\unrestrict is allowed');
  if (name.startsWith('!'))
    throw sqlError('feature_not_supported', '\\! is refused: pgplume never runs shell commands');
  const handler = HANDLERS.get(name === 'COPY' ? 'copy' : name);
  if (!handler) throw unsupported(`the psql command \\${name}`);
  return handler(script, call) !== false;
}

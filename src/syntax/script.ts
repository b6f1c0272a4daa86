import { ScriptReader } from './script-reader.js';
import { linesOf } from './script-text.js';

export interface ScriptStatement {
  /** With its semicolon, if it has one. */
  readonly sql: string;
  /** Its offset in the script. */
  readonly start: number;
  /** The lines that follow COPY ... FROM STDIN. */
  readonly copyData?: string;
  /** If this is one of psql's backslash commands and not SQL, its name. */
  readonly command?: string;
}

/** pg_dump writes these around every dump, and they mean nothing where no other command is run. */
const GUARD_COMMANDS = ['restrict', 'unrestrict'];

/** The statements of a script that is already in memory. */
export function* splitScript(script: string): Generator<ScriptStatement> {
  const lines = linesOf([script]);
  const reader = new ScriptReader(() => lines.next().value);
  for (let item = reader.next(); item; item = reader.next()) {
    const { sql, pieces } = item;
    const start = pieces[0].line.start + pieces[0].offset;
    if (item.kind === 'command') {
      reader.skip(item.rest.length);
      if (!GUARD_COMMANDS.includes(item.name)) yield { sql, start, command: item.name };
    } else if (item.readsStdin) {
      let copyData = '';
      for (let line = reader.readDataLine(); line; line = reader.readDataLine())
        copyData += line.text;
      yield { sql, start, copyData };
    } else yield { sql, start };
  }
}

import { constant, js, type Code } from '../../../codegen/code.js';
import { closeCursor } from '../../../execute/cursors/registry.js';
import type { Close, Fetch, Open, SourceRange } from '../ast.js';
import { cursorIn, fetchRow, openCursor, requireNotInUse } from '../runtime/cursors.js';
import { storeRow } from './assignments.js';
import { computeAs, INTEGER } from './expressions.js';
import type { Generator } from './generator.js';
import { prepareCursorQuery, selectInto } from './queries.js';

/** Leaves the open cursor in the local `opened`, and its name in its variable. */
export function openInto(
  g: Generator,
  opened: Code,
  open: Pick<Open, 'cursor' | 'query' | 'scroll' | 'args'>,
  range: SourceRange,
): Code {
  const { cursor, args } = open;
  const bound = cursor.cursor;
  const slot = g.slot(cursor);
  const targets =
    bound?.parameters.map((variable) => ({ variable, start: variable.start, end: variable.end })) ??
    [];
  const passing = args && selectInto(g, { dynamic: false, sql: args }, { targets, strict: false });
  const { setup, query, values } = prepareCursorQuery(
    g,
    open.query ?? { dynamic: false, sql: bound!.query },
  );
  const scroll = constant(open.scroll ?? bound?.scroll);
  return js`
    ${g.at(range)};
    ${requireNotInUse}(${g.connection}, ${slot});
    ${passing}
    ${setup}
    ${opened} = ${openCursor}(${g.connection}, ${g.frame}, ${query}, ${values}, ${constant(cursor)}, ${slot}, ${scroll});
    ${slot} = ${opened}.name;`;
}

export function compileOpen(g: Generator, statement: Open): Code {
  return openInto(g, g.locals.add(), statement, statement);
}

function cursorOf(g: Generator, statement: Fetch | Close): Code {
  return js`(${g.at(statement)}, ${cursorIn}(${g.connection}, ${constant(statement.cursor)}, ${g.slot(statement.cursor)}))`;
}

export function compileFetch(g: Generator, statement: Fetch): Code {
  const { kind, direction, count, targets } = statement;
  const row = g.locals.add('row');
  const distance = typeof count === 'number' ? js`${count}` : computeAs(g, count, INTEGER);
  return js`
    ${row} = ${fetchRow}(${g.frame}, ${cursorOf(g, statement)}, ${constant(direction)}, ${distance}, ${constant(kind === 'fetch')});
    ${kind === 'fetch' && storeRow(g, targets, row, js`${g.frame}.columns`)}
    ${g.found} = ${g.frame}.rowCount > 0;`;
}

export function compileClose(g: Generator, statement: Close): Code {
  return js`${closeCursor}(${g.connection}, ${cursorOf(g, statement)});`;
}

import { requireCursor } from '../execute/cursors/registry.js';
import type { Session } from '../session/session.js';
import type { Node } from '../syntax/nodes.js';
import type { Channel, Steps } from './channel.js';
import type { Fields } from './message-reader.js';
import { ALL_TEXT, describeRows, sendCopyOutput, sendRows, type Formats } from './results.js';
import { patiently, sync } from './waiting.js';

/** A Query message. Its statements share a transaction, unless they say otherwise. */
export function* simpleQuery(channel: Channel, session: Session, fields: Fields): Steps {
  const sql = session.attempt(() => {
    const text = fields.string();
    fields.end();
    return text;
  });
  session.startQuery(sql);
  const statements = session.parse(sql);
  const inBatch = statements.length > 1;
  for (const statement of statements) {
    const outcome = yield* patiently(channel, session, (copyInput) =>
      session.execute(statement, { inBatch, copyInput }),
    );
    const { columns, rows = [], copyOutput, tag } = outcome;
    if (copyOutput) sendCopyOutput(channel, copyOutput);
    if (columns) {
      const formats = formatsFor(session, statement.parsed.node);
      session.attempt(() => {
        describeRows(channel, session.cx, columns, formats);
        sendRows(channel, session.cx, columns, rows, formats);
      });
    }
    // The last statement is not reported as complete until its commit has succeeded.
    if (statement === statements.at(-1)) yield* sync(channel, session) ?? [];
    channel.out.begin('C').string(tag).end();
  }
  if (statements.length > 0) return;
  yield* sync(channel, session) ?? [];
  channel.signal('I');
}

function formatsFor({ cx }: Session, node: Node): Formats {
  return 'FetchStmt' in node && requireCursor(cx, node.FetchStmt.portalname).definition.binary
    ? [1]
    : ALL_TEXT;
}

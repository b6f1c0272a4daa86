import { isPlannable } from '../analyze/statement.js';
import { withContext } from '../errors/frame.js';
import { sqlError } from '../errors/sql-error.js';
import { Listings } from '../introspection/listings.js';
import {
  ProtocolStatements,
  resultColumns,
  type ProtocolStatement,
} from '../session/client-statement.js';
import type { Session } from '../session/session.js';
import type { ColumnType } from '../tree/expression.js';
import { TYPE } from '../types/oids.js';
import { readValue } from '../types/text-io.js';
import type { Oid, Value } from '../types/value.js';
import { receiveBinary } from './binary/values.js';
import type { Channel, Steps } from './channel.js';
import { decodeText, violation, type Fields } from './message-reader.js';
import { Portal, requireSameColumns } from './portal.js';
import { ALL_TEXT, describeRows, formatAt, type Formats } from './results.js';

/** The messages of the extended query protocol, and the statements and portals that they name. */
export class ExtendedQueries {
  /** Whether a statement has run since the last Sync, so that the next shares its transaction. */
  inPipeline = false;
  private readonly statements: ProtocolStatements;
  private readonly portals = new Map<string, Portal>();
  /** The transaction that the portals belong to, and end with. */
  private portalsOf = 0;

  constructor(
    private readonly channel: Channel,
    private readonly session: Session,
  ) {
    this.statements = session.cx.state(ProtocolStatements);
    session.cx
      .state(Listings)
      .statements.push(() => [...this.statements.values()].filter(({ name }) => name !== ''));
  }

  /** Answers the messages that run nothing: Parse, Bind, Describe and Close. */
  prepare(type: string, fields: Fields): void {
    if (type === 'P') this.parse(fields);
    else if (type === 'B') this.bind(fields);
    else if (type === 'D') this.describe(fields);
    else this.close(fields);
  }

  private parse(fields: Fields): void {
    const { session, statements } = this;
    const name = fields.string();
    const text = fields.string();
    const declared = fields.list(() => fields.uint32() || TYPE.unknown);
    fields.end();
    if (name === '') statements.delete(name);
    session.startQuery(text);
    const missing = declared.find((oid) => !session.cx.catalog.find('type', oid));
    if (missing) throw sqlError('undefined_object', `type with OID ${missing} does not exist`);
    const statement = session.prepare(text, declared);
    const { prepared, parameterTypes } = statement;
    const columns = resultColumns(session.cx, statement);
    if (statements.has(name))
      throw sqlError('duplicate_prepared_statement', `prepared statement "${name}" already exists`);
    statements.set(name, {
      prepared,
      parameterTypes,
      name,
      text,
      columns,
      preparedAt: session.cx.statementTime,
      fromSql: false,
      executions: 0,
    });
    this.channel.signal('1');
  }

  private bind(fields: Fields): void {
    const { session } = this;
    const name = fields.string();
    const statementName = fields.string();
    const statement = this.statement(statementName);
    const { prepared, parameterTypes } = statement;
    const formats = readFormats(fields);
    const values = fields.list(() => fields.value());
    const resultFormats = readFormats(fields);
    fields.end();
    if (formats.length > 1 && formats.length !== values.length)
      throw violation(
        `bind message has ${formats.length} parameter formats but ${values.length} parameters`,
      );
    if (values.length !== parameterTypes.length) {
      const wanted = `prepared statement "${statementName}" requires ${parameterTypes.length}`;
      throw violation(`bind message supplies ${values.length} parameters, but ${wanted}`);
    }
    session.startQuery(statement.text);
    if (prepared) session.requireUsable(prepared);
    if (name !== '' && this.openPortals().has(name))
      throw sqlError('duplicate_cursor', `cursor "${name}" already exists`);
    const parameters = values.map((bytes, i) =>
      this.parameter(name, i + 1, parameterTypes[i], bytes, formatAt(formats, i)),
    );
    const columns = this.currentColumns(statement);
    if (columns && resultFormats.length > 1 && resultFormats.length !== columns.length)
      throw violation(
        `bind message has ${resultFormats.length} result formats but query has ${columns.length} columns`,
      );
    statement.executions++;
    this.closePortal(name);
    this.portals.set(name, new Portal(name, statement, parameters, columns, resultFormats));
    this.channel.signal('2');
  }

  private describe(fields: Fields): void {
    const { channel } = this;
    const { isPortal, name } = readTarget(fields, 'DESCRIBE');
    const portal = isPortal ? this.portal(name) : undefined;
    const statement = portal?.statement ?? this.statement(name);
    if (statement.columns && statement.prepared) this.session.requireUsable(statement.prepared);
    const columns = portal ? portal.columns : this.currentColumns(statement);
    if (!portal) {
      channel.out.begin('t').int16(statement.parameterTypes.length);
      for (const oid of statement.parameterTypes) channel.out.int32(oid);
      channel.out.end();
    }
    if (columns) describeRows(channel, this.session.cx, columns, portal?.formats ?? ALL_TEXT);
    else channel.signal('n');
  }

  *execute(fields: Fields): Steps {
    const { session, inPipeline } = this;
    const { portal, limit } = session.attempt(() => {
      const read = { portal: this.portal(fields.string()), limit: fields.int32() };
      fields.end();
      return read;
    });
    const { transactionCount } = session.cx;
    session.startQuery(portal.statement.text);
    yield* portal.execute(this.channel, session, limit > 0 ? limit : Infinity, inPipeline);
    this.inPipeline = session.cx.transactionCount === transactionCount;
  }

  private close(fields: Fields): void {
    const { isPortal, name } = readTarget(fields, 'CLOSE');
    if (isPortal) this.closePortal(name);
    else this.statements.delete(name);
    this.channel.signal('3');
  }

  /** A simple query replaces the unnamed statement and portal, as in PostgreSQL. */
  dropUnnamed(): void {
    this.statements.delete('');
    this.closePortal('');
  }

  private currentColumns(statement: ProtocolStatement): readonly ColumnType[] | undefined {
    const columns = resultColumns(this.session.cx, statement);
    if (statement.prepared && isPlannable(statement.prepared.parsed.node))
      requireSameColumns(columns, statement.columns);
    return columns;
  }

  private parameter(
    portal: string,
    number: number,
    oid: Oid,
    bytes: Buffer | null,
    format: number,
  ): Value {
    const { cx } = this.session;
    const asText = bytes ? " = '...'" : ' = NULL';
    const shown = format === 1 ? '' : asText;
    return withContext(
      cx,
      () =>
        `${portal === '' ? 'unnamed portal' : `portal "${portal}"`} parameter $${number}${shown}`,
      () =>
        format === 1
          ? receiveBinary(bytes, cx.type(oid), cx, `bind parameter ${number}`)
          : readValue(cx.type(oid), bytes && decodeText(bytes), cx),
    );
  }

  private statement(name: string): ProtocolStatement {
    const statement = this.statements.get(name);
    if (statement) return statement;
    const subject = name === '' ? 'unnamed prepared statement' : `prepared statement "${name}"`;
    throw sqlError('invalid_sql_statement_name', `${subject} does not exist`);
  }

  private openPortals(): Map<string, Portal> {
    const { transactionCount } = this.session.cx;
    if (this.portalsOf !== transactionCount && this.portals.size > 0) this.portals.clear();
    this.portalsOf = transactionCount;
    return this.portals;
  }

  private portal(name: string): Portal {
    const portal = this.openPortals().get(name);
    if (!portal) throw sqlError('invalid_cursor_name', `portal "${name}" does not exist`);
    return portal;
  }

  private closePortal(name: string): void {
    this.openPortals().get(name)?.close();
    this.portals.delete(name);
  }
}

function readFormats(fields: Fields): Formats {
  return fields.list(() => {
    const format = fields.int16();
    if (format !== 0 && format !== 1)
      throw sqlError('invalid_parameter_value', `unsupported format code: ${format}`);
    return format;
  });
}

function readTarget(fields: Fields, message: string): { isPortal: boolean; name: string } {
  const kind = String.fromCharCode(fields.byte());
  const name = fields.string();
  fields.end();
  if (kind !== 'P' && kind !== 'S')
    throw violation(`invalid ${message} message subtype ${kind.charCodeAt(0)}`);
  return { isPortal: kind === 'P', name };
}

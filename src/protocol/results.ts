import type { Outcome } from '../execute/context.js';
import type { ColumnType } from '../tree/expression.js';
import type { Environment } from '../types/environment.js';
import { baseOf } from '../types/type.js';
import type { Row } from '../types/value.js';
import { sendBinary } from './binary/values.js';
import type { Channel } from './channel.js';
import type { MessageWriter } from './message-writer.js';

/**
 * Format codes as Bind gives them: none for all text, one for all columns, or one for each column.
 * 0 is text and 1 is binary.
 */
export type Formats = readonly number[];

export const ALL_TEXT: Formats = [];

export function formatAt(formats: Formats, position: number): number {
  return formats[formats.length === 1 ? 0 : position] ?? 0;
}

/** The RowDescription messages of compiled statements' columns, in text. */
const descriptions = new WeakMap<readonly ColumnType[], Uint8Array>();

export function describeRows(
  { out }: Channel,
  env: Environment,
  columns: readonly ColumnType[],
  formats: Formats,
): void {
  if (formats.includes(1)) return writeDescription(out, env, columns, formats);
  const known = descriptions.get(columns);
  if (known) out.messages(known);
  else
    descriptions.set(
      columns,
      out.copyOf(() => writeDescription(out, env, columns, formats)),
    );
}

function writeDescription(
  out: MessageWriter,
  env: Environment,
  columns: readonly ColumnType[],
  formats: Formats,
): void {
  out.begin('T').int16(columns.length);
  columns.forEach((column, i) => {
    const type = env.type(column.type);
    const { oid, length } = baseOf(type);
    out.string(column.name).int32(0).int16(0);
    out
      .int32(oid)
      .int16(length)
      .int32(type.baseTypmod ?? column.typmod)
      .int16(formatAt(formats, i));
  });
  out.end();
}

export function sendRows(
  channel: Channel,
  env: Environment,
  columns: readonly ColumnType[],
  rows: readonly Row[],
  formats: Formats,
): void {
  const { out } = channel;
  const types = columns.map(({ type }) => baseOf(env.type(type)));
  for (const row of rows) {
    out.begin('D').int16(types.length);
    for (let i = 0; i < types.length; i++) {
      const value = row[i];
      if (value === null) out.int32(-1);
      else if (formatAt(formats, i) === 1) sendBinary(out, value, types[i], env);
      else {
        const mark = out.beginValue();
        out.text(types[i].format(value, env)).endValue(mark);
      }
    }
    out.end();
    channel.flushIfFull();
  }
}

/** CopyInResponse or CopyOutResponse. */
export function announceCopy({ out }: Channel, type: 'G' | 'H', width: number): void {
  out
    .begin(type)
    .byte(0)
    .int16(width)
    .bytes(new Uint8Array(2 * width))
    .end();
}

export function sendCopyOutput(
  channel: Channel,
  { width, lines }: NonNullable<Outcome['copyOutput']>,
): void {
  announceCopy(channel, 'H', width);
  for (const line of lines) {
    channel.out.begin('d').text(line).end();
    channel.flushIfFull();
  }
  channel.signal('c');
}

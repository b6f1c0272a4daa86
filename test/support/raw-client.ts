// A client that sends whatever messages it is given, right or wrong, and describes what comes back.
import { once } from 'node:events';

export const int16 = (value) => Buffer.from([value >> 8, value]);
export const int32 = (value) => Buffer.from([value >> 24, value >> 16, value >> 8, value]);
const list = (items, write) => [int16(items.length), ...items.flatMap(write)];

/** A string among the parts is written with its terminating zero. */
export function message(type, ...parts) {
  const body = Buffer.concat(
    parts.flat().map((part) => (typeof part === 'string' ? Buffer.from(`${part}\0`) : part)),
  );
  return Buffer.concat([Buffer.from(type), int32(body.length + 4), body]);
}

export const startup = (parameters = { user: 'postgres' }, version = 3 << 16) =>
  message('', int32(version), Object.entries(parameters).flat(), '');
export const query = (sql) => message('Q', sql);
export const parse = (sql, name = '', types = []) => message('P', name, sql, list(types, int32));
export const describe = (kind, name = '') => message('D', kind + name);
export const close = (kind, name = '') => message('C', kind + name);
export const execute = (portal = '', limit = 0) => message('E', portal, int32(limit));
export const copyData = (text) => message('d', Buffer.from(text));
export const SYNC = message('S');

/** A value that is a Buffer is sent in binary format. */
export function bind(values = [], { statement = '', portal = '', results = [] } = {}) {
  const formats = list(values, (value) => int16(Number(Buffer.isBuffer(value))));
  const cells = list(values, (value) =>
    value === null ? int32(-1) : [int32(Buffer.byteLength(value)), Buffer.from(value)],
  );
  return message('B', portal, statement, formats, cells, list(results, int16));
}

export function cellsOf(body) {
  const cells = [];
  for (let at = 2; at < body.length;) {
    const length = body.readInt32BE(at);
    cells.push(length < 0 ? null : body.subarray(at + 4, at + 4 + length));
    at += 4 + Math.max(0, length);
  }
  return cells;
}

const shown = (bytes) =>
  /^[ -~]*$/.test(bytes.toString('latin1')) ? bytes.toString() : `0x${bytes.toString('hex')}`;

function columnsOf(body) {
  const columns = [];
  for (let at = 2, end; at < body.length; at = end + 19) {
    end = body.indexOf(0, at);
    const [type, typmod, format] = [
      body.readUInt32BE(end + 7),
      body.readInt32BE(end + 13),
      body.readInt16BE(end + 17),
    ];
    columns.push(`${body.subarray(at, end)}:${type}/${typmod}/${format}`);
  }
  return columns;
}

export function describeMessage({ type, body }) {
  const strings = (from = 0) => body.toString('utf8', from).split('\0').filter(Boolean);
  if (type === 'D')
    return ['D', ...cellsOf(body).map((cell) => (cell ? shown(cell) : 'NULL'))].join(' ');
  if (type === 'T') return ['T', ...columnsOf(body)].join(' ');
  if (type === 'E' || type === 'N')
    return [type, ...strings().filter((field) => 'SCMPW'.includes(field[0]))].join(' ');
  if ('CSA'.includes(type)) return [type, ...strings(type === 'A' ? 4 : 0)].join(' ');
  return `${type} ${shown(body)}`.trim();
}

export class RawClient {
  socket;
  #received = Buffer.alloc(0);
  #isClosed = false;

  constructor(socket) {
    this.socket = socket;
    socket.on('error', () => {});
    socket.on('close', () => {
      this.#isClosed = true;
      socket.emit('progress');
    });
    socket.on('data', (chunk) => {
      this.#received = Buffer.concat([this.#received, chunk]);
      socket.emit('progress');
    });
  }

  /** Gives the messages up to the next ReadyForQuery, or up to the end of the connection. */
  async send(...messages) {
    this.socket.write(Buffer.concat(messages));
    const answers = [];
    while (answers.at(-1)?.type !== 'Z') {
      const end = this.#received.length >= 5 ? 1 + this.#received.readInt32BE(1) : Infinity;
      if (end <= this.#received.length) {
        answers.push({
          type: String.fromCharCode(this.#received[0]),
          body: this.#received.subarray(5, end),
        });
        this.#received = this.#received.subarray(end);
      } else if (this.#isClosed) break;
      else await once(this.socket, 'progress').catch(() => {});
    }
    return answers;
  }

  async ask(...messages) {
    return (await this.send(...messages)).map(describeMessage);
  }
}

import {
  formatJsonb,
  JSON_NULL,
  JsonbObject,
  isArray,
  kindOf,
  type Jsonb,
} from '../../types/json/jsonb.js';
import { parseJson, type JsonBuilder, type JsonKind } from '../../types/json/parser.js';
import type { Datum } from '../../types/value.js';

/** Looks inside json or jsonb, so that one function can be written for both. */
export interface Reader<Node> {
  readonly name: 'json' | 'jsonb';
  /** `unescape` is false if no string or key will be read, so that a bad escape is no error. */
  open(value: never, unescape?: boolean): Node;
  kind(node: Node): JsonKind;
  /** An object's keys. */
  keys(node: Node): readonly string[];
  /** An array's elements, or an object's values. */
  members(node: Node): readonly Node[];
  field(node: Node, key: string): Node | undefined;
  /** The node as a json or jsonb value of its own. */
  value(node: Node): Datum;
  source(node: Node): string;
  /** The node as `->>` gives it. */
  text(node: Node): string | null;
}

/** A piece of json, which keeps its spacing, its order and any duplicate keys. */
export interface JsonNode {
  readonly kind: JsonKind;
  readonly source: string;
  /** A string's text, without its quotes. */
  readonly content: string;
  readonly keys: readonly string[];
  readonly members: readonly JsonNode[];
}

const NONE: readonly never[] = [];

function nodeBuilder(text: string): JsonBuilder<JsonNode> {
  return {
    scalar: (kind, content, start, end) => ({
      kind,
      source: text.slice(start, end),
      content,
      keys: NONE,
      members: NONE,
    }),
    array: (members, start, end) => ({
      kind: 'array',
      source: text.slice(start, end),
      content: '',
      keys: NONE,
      members,
    }),
    object: (keys, members, start, end) => ({
      kind: 'object',
      source: text.slice(start, end),
      content: '',
      keys,
      members,
    }),
  };
}

export const JSON_READER: Reader<JsonNode> = {
  name: 'json',
  open: (text: string, unescape) => parseJson(text, nodeBuilder(text), unescape),
  kind: (node) => node.kind,
  keys: (node) => node.keys,
  members: (node) => node.members,
  field: (node, key) => node.members[node.keys.lastIndexOf(key)],
  value: (node) => node.source,
  source: (node) => node.source,
  text(node) {
    if (node.kind === 'null') return null;
    return node.kind === 'string' ? node.content : node.source;
  },
};

export const JSONB_READER: Reader<Jsonb> = {
  name: 'jsonb',
  open: (value: Jsonb) => value,
  kind: kindOf,
  keys: (node) => (node instanceof JsonbObject ? node.keys : NONE),
  members(node) {
    if (node instanceof JsonbObject) return node.values;
    return isArray(node) ? node : NONE;
  },
  field: (node, key) => (node instanceof JsonbObject ? node.get(key) : undefined),
  value: (node) => node,
  source: formatJsonb,
  text(node) {
    if (typeof node === 'string') return node;
    return node === JSON_NULL ? null : formatJsonb(node);
  },
};

import { invalidParameter } from '../../types/data-errors.js';
import type { JsonKind } from '../../types/json/parser.js';
import { indexIn } from '../../types/json/paths.js';
import type { ArrayValue, Value } from '../../types/value.js';
import { fn, operator, type Declarations, type Family } from '../declare.js';
import { JSON_READER, JSONB_READER, type Reader } from './readers.js';

/** A function's error messages for the wrong kind of container, and for a scalar. */
type Complaints = readonly [container: string, scalar: string];

function cannotCall(name: string, container: string, scalar = 'a scalar'): Complaints {
  return [`cannot call ${name} on ${container}`, `cannot call ${name} on ${scalar}`];
}

function opener<Node>(
  reader: Reader<Node>,
  wanted: JsonKind,
  complaints: Complaints,
  unescape = true,
): (json: never) => Node {
  return (json) => {
    const node = reader.open(json, unescape);
    const kind = reader.kind(node);
    if (kind !== wanted)
      throw invalidParameter(complaints[kind === 'array' || kind === 'object' ? 0 : 1]);
    return node;
  };
}

function elementAt<Node>(
  reader: Reader<Node>,
  node: Node,
  index: number | undefined,
): Node | undefined {
  return index !== undefined && reader.kind(node) === 'array'
    ? reader.members(node).at(index)
    : undefined;
}

function follow<Node>(
  reader: Reader<Node>,
  root: Node,
  steps: readonly Value[],
  from = 0,
): Node | undefined {
  let node: Node | undefined = root;
  for (let i = from; i < steps.length; i++) {
    const step = steps[i] as string | null;
    if (step === null || node === undefined) return undefined;
    if (reader.kind(node) === 'array') node = elementAt(reader, node, indexIn(step));
    else if (reader.name === 'jsonb') node = reader.field(node, step);
    else return followDuplicates(reader, node, steps, i);
  }
  return node;
}

/**
 * json may have a key several times, and the last one under which the rest of the path exists wins.
 */
function followDuplicates<Node>(
  reader: Reader<Node>,
  object: Node,
  steps: readonly Value[],
  at: number,
): Node | undefined {
  const keys = reader.keys(object);
  for (let i = keys.length - 1; i >= 0; i--) {
    const found =
      keys[i] === steps[at] ? follow(reader, reader.members(object)[i], steps, at + 1) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The functions that have two forms: one returns json or jsonb, and the other text. */
function accessors<Node>(reader: Reader<Node>, asText: boolean): Declarations {
  const { name } = reader;
  const [suffix, result, arrow] = asText ? ['_text', 'text', '>>'] : ['', name, '>'];
  const present = asText ? reader.text : reader.value;
  const found = (node: Node | undefined): Value => (node === undefined ? null : present(node));
  const elements = `${name}_array_elements${suffix}`;
  const each = `${name}_each${suffix}`;
  const openArray = opener(
    reader,
    'array',
    name === 'json'
      ? cannotCall(elements, 'a non-array')
      : ['cannot extract elements from an object', 'cannot extract elements from a scalar'],
    asText,
  );
  const openObject = opener(
    reader,
    'object',
    name === 'json'
      ? ['cannot deconstruct an array as an object', 'cannot deconstruct a scalar']
      : cannotCall(each, 'a non-object', 'a non-object'),
  );
  return [
    operator(
      `-${arrow}`,
      `${name}_object_field${suffix}(from_json ${name}, field_name text) ${result}`,
      (json: never, key: string) => found(reader.field(reader.open(json), key)),
    ),
    operator(
      `-${arrow}`,
      `${name}_array_element${suffix}(from_json ${name}, element_index int4) ${result}`,
      (json: never, index: number) => {
        const node = reader.open(json);
        // PostgreSQL stores a lone jsonb scalar as an array of one, so `-> 0` finds it.
        const isLoneScalar =
          name === 'jsonb' && reader.kind(node) !== 'array' && reader.kind(node) !== 'object';
        return found(isLoneScalar ? [node].at(index) : elementAt(reader, node, index));
      },
    ),
    operator(
      `#${arrow}`,
      `${name}_extract_path${suffix}(from_json ${name}, variadic path_elems _text) ${result}`,
      (json: never, path: ArrayValue) => found(follow(reader, reader.open(json), path.elements)),
    ),
    fn(`${elements}(from_json ${name}, out value ${result}) setof ${result}`, (json: never) =>
      reader.members(openArray(json)).map((node) => present(node)),
    ),
    fn(
      `${each}(from_json ${name}, out key text, out value ${result}) setof record`,
      (json: never) => {
        const object = openObject(json);
        const keys = reader.keys(object);
        return reader.members(object).map((node, i) => [keys[i], present(node)]);
      },
    ),
  ];
}

function extraction<Node>(reader: Reader<Node>): Declarations {
  const { name } = reader;
  const openArray = opener(
    reader,
    'array',
    ['cannot get array length of a non-array', 'cannot get array length of a scalar'],
    false,
  );
  const openObject = opener(reader, 'object', cannotCall(`${name}_object_keys`, 'an array'));
  return [
    accessors(reader, false),
    accessors(reader, true),
    fn(`${name}_typeof(${name}) text`, (json: never) => reader.kind(reader.open(json, false))),
    fn(
      `${name}_array_length(${name}) int4`,
      (json: never) => reader.members(openArray(json)).length,
    ),
    fn(`${name}_object_keys(${name}) setof text`, (json: never) => reader.keys(openObject(json))),
  ];
}

export const jsonExtraction: Family = () => [extraction(JSON_READER), extraction(JSONB_READER)];

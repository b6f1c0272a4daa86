import { requireMemory } from '../../errors/memory.js';
import { sqlError } from '../../errors/sql-error.js';
import { BYTES_PER_ELEMENT } from '../array/dimensions.js';
import { invalidParameter } from '../data-errors.js';
import { isArray, JSON_NULL, JsonbObject, type Jsonb, type JsonbArray } from './jsonb.js';

export type Path = readonly (string | null)[];

/** `assign` is what a subscript does: it also makes whatever is missing on the way. */
export type Edit = 'delete' | 'replace' | 'set' | 'insert before' | 'insert after' | 'assign';

const MAX_ELEMENTS = 53_687_091;

/** A step of a path as an array index, if it is one. */
export function indexIn(step: string): number | undefined {
  const index = /^[ \t-\r]*[+-]?\d+$/.test(step) ? Number(step) : NaN;
  return index === (index | 0) ? index : undefined;
}

/** A copy of `root` with the edit made at the end of a path, which is not empty. */
export function editPath(root: Jsonb, path: Path, edit: Edit, value: Jsonb = JSON_NULL): Jsonb {
  return new PathEditor(path, edit, value).visit(root, 0);
}

class PathEditor {
  constructor(
    private readonly path: Path,
    private readonly edit: Edit,
    private readonly value: Jsonb,
  ) {}

  visit(node: Jsonb, level: number): Jsonb {
    if (level === this.path.length) return this.value;
    if (node instanceof JsonbObject) return this.inObject(node, level);
    if (isArray(node)) return this.inArray(node, level);
    this.step(level);
    if (this.edit !== 'assign') return node;
    throw invalidParameter('cannot replace existing key', {
      detail: 'The path assumes key is a composite object, but it is a scalar value.',
    });
  }

  private inObject(object: JsonbObject, level: number): Jsonb {
    const key = this.step(level);
    const child = object.get(key);
    if (child === undefined)
      return this.creates(level) ? object.with(key, this.scaffold(level + 1)) : object;
    if (this.isLast(level) && this.edit === 'delete')
      return object.filter((other) => other !== key);
    if (this.isLast(level) && this.edit.startsWith('insert')) {
      throw invalidParameter('cannot replace existing key', {
        hint: 'Try using the function jsonb_set to replace key value.',
      });
    }
    return object.with(key, this.visit(child, level + 1));
  }

  private inArray(items: JsonbArray, level: number): Jsonb {
    const step = this.step(level);
    const given = indexIn(step);
    const subject = `path element at position ${level + 1}`;
    if (given === undefined)
      throw sqlError('invalid_text_representation', `${subject} is not an integer: "${step}"`);
    const index = given < 0 ? given + items.length : given;
    if (index < 0 && this.edit === 'assign')
      throw invalidParameter(`${subject} is out of range: ${given}`);
    if (index < 0 || index >= items.length) {
      if (!this.creates(level)) return items;
      const added = this.scaffold(level + 1);
      if (index < 0) return [added, ...items];
      return [...(this.edit === 'assign' ? padded(items, index) : items), added];
    }
    if (this.isLast(level) && this.edit === 'delete') return items.toSpliced(index, 1);
    if (this.isLast(level) && this.edit.startsWith('insert')) {
      return items.toSpliced(this.edit === 'insert after' ? index + 1 : index, 0, this.value);
    }
    return items.with(index, this.visit(items[index], level + 1));
  }

  /** The new value inside the containers that the rest of the path calls for. */
  private scaffold(level: number): Jsonb {
    if (level === this.path.length) return this.value;
    const step = this.step(level);
    const index = indexIn(step);
    const inner = this.scaffold(level + 1);
    return index === undefined ? new JsonbObject([step], [inner]) : [...padded([], index), inner];
  }

  private creates(level: number): boolean {
    return (
      this.edit === 'assign' ||
      (this.isLast(level) && this.edit !== 'delete' && this.edit !== 'replace')
    );
  }

  private isLast(level: number): boolean {
    return level === this.path.length - 1;
  }

  private step(level: number): string {
    const step = this.path[level];
    if (step === null)
      throw sqlError('null_value_not_allowed', `path element at position ${level + 1} is null`);
    return step;
  }
}

function padded(items: JsonbArray, length: number): JsonbArray {
  if (length >= MAX_ELEMENTS) {
    throw sqlError(
      'program_limit_exceeded',
      `number of jsonb array elements exceeds the maximum allowed (${MAX_ELEMENTS})`,
    );
  }
  requireMemory(2 * length * BYTES_PER_ELEMENT);
  return items.concat(new Array<Jsonb>(Math.max(length - items.length, 0)).fill(JSON_NULL));
}

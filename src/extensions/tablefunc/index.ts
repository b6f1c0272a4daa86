import type { Context } from '../../builtins/context.js';
import { contextual, fn, type ExtensionDeclaration } from '../../builtins/declare.js';
import { invalidParameter } from '../../types/data-errors.js';
import { TYPE } from '../../types/oids.js';
import type { Collator } from '../../types/ordering.js';
import { compositeType } from '../../types/record/type.js';
import { TEXT_TYPES } from '../../types/text.js';
import { NO_TYPMOD, type Type } from '../../types/type.js';
import { connectBy } from './connect-by.js';
import { crosstabByCategory, crosstabByPosition } from './crosstab.js';
import { returningTextRows } from './text-rows.js';

const FIXED_WIDTHS = [2, 3, 4];
const FIRST_TYPE_OID = 15110;

function crosstabRowType(width: number, position: number, collator?: Collator): Type {
  const oid = FIRST_TYPE_OID + 2 * position;
  const type = TEXT_TYPES.find((each) => each.oid === TYPE.text)!;
  const names = ['row_name', ...Array.from({ length: width }, (_, i) => `category_${i + 1}`)];
  const rowType = compositeType(
    { oid, name: `tablefunc_crosstab_${width}`, array: oid + 1 },
    names.map((name) => ({ name, type, typmod: NO_TYPMOD, collator })),
  );
  return Object.assign(rowType, {
    inLocale: (own: Collator) => crosstabRowType(width, position, own),
  });
}

/** By the Box-Muller transform. */
function* normalRandoms(
  cx: Context,
  count: number,
  mean: number,
  deviation: number,
): Iterable<number> {
  if (count < 0) throw invalidParameter('number of rows cannot be negative');
  for (let i = 0; i < count; i++) {
    cx.tick();
    yield (
      mean +
      deviation * Math.sqrt(-2 * Math.log(1 - cx.random())) * Math.cos(2 * Math.PI * cx.random())
    );
  }
}

const unordered = returningTextRows(
  (
    cx,
    fields,
    relation: string,
    key: string,
    parentKey: string,
    start: string,
    maxDepth: number,
    delimiter?: string,
  ) => connectBy(cx, fields, { relation, key, parentKey, start, maxDepth, delimiter }),
);

const ordered = returningTextRows(
  (
    cx,
    fields,
    relation: string,
    key: string,
    parentKey: string,
    orderBy: string,
    start: string,
    maxDepth: number,
    delimiter?: string,
  ) => connectBy(cx, fields, { relation, key, parentKey, orderBy, start, maxDepth, delimiter }),
);

const EXTENSION: ExtensionDeclaration = {
  version: '1.0',
  comment: 'functions that manipulate whole tables, including crosstab',
  types: FIXED_WIDTHS.map((width, position) => crosstabRowType(width, position)),
  family: () => [
    fn('normal_rand(int4, float8, float8) setof float8 volatile', contextual(normalRandoms)),
    fn('crosstab(text) setof record stable', returningTextRows(crosstabByPosition)),
    fn('crosstab(text, int4) setof record stable', returningTextRows(crosstabByPosition)),
    fn('crosstab(text, text) setof record stable', returningTextRows(crosstabByCategory)),
    FIXED_WIDTHS.map((width) =>
      fn(
        `crosstab${width}(text) setof tablefunc_crosstab_${width} stable`,
        returningTextRows(crosstabByPosition),
      ),
    ),
    ['', ', text'].map((delimiter) => [
      fn(`connectby(text, text, text, text, int4${delimiter}) setof record stable`, unordered),
      fn(`connectby(text, text, text, text, text, int4${delimiter}) setof record stable`, ordered),
    ]),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}

/* Searches of one GIN, GiST, SP-GiST or BRIN index, by what its keys' types and operators declare. */
import { inputCollation } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { classTerms } from '../../catalog/index-methods.js';
import type { IndexKey } from '../../catalog/relations.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import type { ExtentUse, TermUse } from '../../types/indexing.js';
import { baseOf } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { isFixedDuringScan } from '../dependence.js';
import { isOn } from '../rules.js';
import type { KeyFacts } from './key-tests.js';
import { isDeterministic, isSameOperand, type IndexInScan } from './keys.js';
import { isSingle } from './restrictions.js';
import type { OperatorSearch } from './scan.js';

/** How an index finds the rows for which a routine holds, with a key as its argument `indexed`. */
export function operatorUse(
  catalog: Catalog,
  key: IndexKey,
  routine: Oid,
  indexed: number,
): TermUse | ExtentUse | undefined {
  const { name, native } = catalog.get('routine', routine);
  if (!native) return undefined;
  const ofClass = classTerms(catalog, key.operatorClass);
  if (ofClass) return ofClass.uses.get(name)?.find(({ operand }) => operand === indexed);
  const type = baseOf(catalog.type(key.expression.type));
  return native.indexUses?.find(
    (use): use is TermUse | ExtentUse =>
      use.operand === indexed && use.finds !== 'span' && type[use.finds] !== undefined,
  );
}

export function operatorSearches(
  catalog: Catalog,
  id: SourceId,
  { index, keys }: IndexInScan,
  facts: readonly KeyFacts[],
  conditions: readonly Expression[],
): OperatorSearch[] {
  const searches: OperatorSearch[] = [];
  for (const condition of conditions) {
    if (condition.kind !== 'call' || condition.args.length !== 2) continue;
    const { routine, args } = condition;
    for (const indexed of [0, 1] as const) {
      const key = keys.findIndex((each) => isSameOperand(args[indexed], each));
      const use = key < 0 ? undefined : operatorUse(catalog, index.keys[key], routine, indexed);
      const value = args[1 - indexed];
      if (!use || !isOn(use.finds === 'terms' ? 'termSearch' : 'extentSearch')) continue;
      const ordering = { type: value.type, collation: inputCollation(catalog, args) };
      if (!isDeterministic(catalog, ordering) || !isFixedDuringScan(catalog, id, value)) continue;
      const known = use.finds === 'extents' ? knownKeys(facts, key) : [];
      searches.push({
        by: use.finds,
        index: index.oid,
        key,
        operand: { routine, indexed, value },
        equal: known.map(({ key, value }) => ({ key, value })),
        conditions: [...known.map((each) => each.condition), condition],
      });
    }
  }
  return searches;
}

function knownKeys(
  facts: readonly KeyFacts[],
  except: number,
): { key: number; value: Expression; condition: Expression }[] {
  return facts.flatMap(({ matching }, key) => {
    if (key === except || !matching || !isSingle(matching.match) || matching.match.orNull)
      return [];
    return [{ key, value: matching.match.values[0], condition: matching.condition }];
  });
}

/* The clauses that follow a column's type, checked against each other. */

import { sqlError } from '../../errors/sql-error.js';
import {
  locationOf,
  type Constraint as ConstraintNode,
  type ConstrType,
} from '../../syntax/nodes.js';
import { noInheritOnPartitioned } from '../constraints/not-null.js';

/**
 * Where a column is being defined. A typed table or a partition only adds clauses to columns it
 * already has.
 */
export interface ColumnSite {
  readonly table: string;
  readonly partitioned: boolean;
  readonly inheritedBy?: 'typed tables' | 'partitions';
}

/** The ways to give a column its value, of which it may have one. */
const VALUE_CLAUSES: Partial<
  Record<ConstrType, { readonly single: string; readonly several: string }>
> = {
  CONSTR_DEFAULT: { single: 'default', several: 'default values specified' },
  CONSTR_IDENTITY: { single: 'identity', several: 'identity specifications' },
  CONSTR_GENERATED: { single: 'generation expression', several: 'generation clauses specified' },
};

export function checkClauses(
  clauses: readonly ConstraintNode[],
  column: string,
  site: ColumnSite,
  isSerial: boolean,
): void {
  const subject = `for column "${column}" of table "${site.table}"`;
  const seen = new Map<ConstrType, ConstraintNode>();
  const impliesNotNull =
    isSerial ||
    clauses.some(({ contype }) => contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_IDENTITY');
  for (const clause of clauses) {
    const type = clause.contype;
    const fail = (message: string): never => {
      throw sqlError('syntax_error', `${message} ${subject}`, { location: locationOf(clause) });
    };
    if (
      site.inheritedBy &&
      (type === 'CONSTR_IDENTITY' ||
        (type === 'CONSTR_GENERATED' && site.inheritedBy === 'typed tables'))
    ) {
      throw sqlError(
        'feature_not_supported',
        `${type === 'CONSTR_IDENTITY' ? 'identity' : 'generated'} columns are not supported on ${site.inheritedBy}`,
      );
    }
    const earlier = seen.get(type);
    if (earlier && VALUE_CLAUSES[type]) fail(`multiple ${VALUE_CLAUSES[type].several}`);
    seen.set(type, clause);
    const requiresValue =
      isSerial ||
      seen.has('CONSTR_NOTNULL') ||
      seen.has('CONSTR_IDENTITY') ||
      seen.has('CONSTR_PRIMARY');
    if (seen.has('CONSTR_NULL') && requiresValue) fail('conflicting NULL/NOT NULL declarations');
    if (type === 'CONSTR_NOTNULL') {
      if (clause.is_no_inherit && site.partitioned) throw noInheritOnPartitioned();
      if (earlier?.conname && clause.conname && earlier.conname !== clause.conname) {
        throw sqlError(
          'internal_error',
          `conflicting not-null constraint names "${earlier.conname}" and "${clause.conname}"`,
        );
      }
      if (
        (clause.is_no_inherit && impliesNotNull) ||
        (earlier && earlier.is_no_inherit !== clause.is_no_inherit)
      ) {
        throw sqlError(
          'syntax_error',
          `conflicting NO INHERIT declarations for not-null constraints on column "${column}"`,
        );
      }
    }
    if (!VALUE_CLAUSES[type]) continue;
    const sources = Object.entries(VALUE_CLAUSES).filter(([each]) => seen.has(each as ConstrType));
    if (sources.length > 1)
      fail(`both ${sources.map(([, { single }]) => single).join(' and ')} specified`);
  }
}

interface Attribute {
  readonly words: string;
  /** The name that messages give to this attribute and its opposite. */
  readonly pair: string;
  readonly sets: Partial<ConstraintNode>;
}

const DEFERRABILITY = 'DEFERRABLE/NOT DEFERRABLE';

const TIMING = 'INITIALLY IMMEDIATE/DEFERRED';

const ENFORCEMENT = 'ENFORCED/NOT ENFORCED';

const ATTRIBUTES: Partial<Record<ConstrType, Attribute>> = {
  CONSTR_ATTR_DEFERRABLE: { words: 'DEFERRABLE', pair: DEFERRABILITY, sets: { deferrable: true } },
  CONSTR_ATTR_NOT_DEFERRABLE: {
    words: 'NOT DEFERRABLE',
    pair: DEFERRABILITY,
    sets: { deferrable: false },
  },
  CONSTR_ATTR_DEFERRED: { words: 'INITIALLY DEFERRED', pair: TIMING, sets: { initdeferred: true } },
  CONSTR_ATTR_IMMEDIATE: {
    words: 'INITIALLY IMMEDIATE',
    pair: TIMING,
    sets: { initdeferred: false },
  },
  CONSTR_ATTR_ENFORCED: { words: 'ENFORCED', pair: ENFORCEMENT, sets: { is_enforced: true } },
  CONSTR_ATTR_NOT_ENFORCED: {
    words: 'NOT ENFORCED',
    pair: ENFORCEMENT,
    sets: { is_enforced: false, skip_validation: true },
  },
};

/**
 * In a column's definition, DEFERRABLE and the like are parsed as clauses of their own, after the
 * one they qualify.
 */
export function withAttributesApplied(clauses: readonly ConstraintNode[]): ConstraintNode[] {
  const result: ConstraintNode[] = [];
  const pairs = new Set<string>();
  for (const clause of clauses) {
    const attribute = ATTRIBUTES[clause.contype];
    if (!attribute) {
      result.push({ ...clause });
      pairs.clear();
      continue;
    }
    const fail = (message: string): never => {
      throw sqlError('syntax_error', message, { location: locationOf(clause) });
    };
    const target = result.at(-1);
    const eligible =
      attribute.pair === ENFORCEMENT
        ? ['CONSTR_CHECK', 'CONSTR_FOREIGN']
        : ['CONSTR_PRIMARY', 'CONSTR_UNIQUE', 'CONSTR_FOREIGN'];
    if (!target || !eligible.includes(target.contype))
      return fail(`misplaced ${attribute.words} clause`);
    if (pairs.has(attribute.pair)) fail(`multiple ${attribute.pair} clauses not allowed`);
    pairs.add(attribute.pair);
    Object.assign(target, attribute.sets);
    if (target.initdeferred && !pairs.has(DEFERRABILITY)) target.deferrable = true;
    if (target.initdeferred && !target.deferrable)
      fail('constraint declared INITIALLY DEFERRED must be DEFERRABLE');
  }
  return result;
}

import FACTS from './facts.json';
import { amount, amountText, choice, flag, text, type ChangeableSetting } from './values.js';

/**
 * The values that a newly made cluster has in place of the compiled-in defaults, and those that
 * describe us better.
 */
const INITIAL_VALUES: Readonly<Record<string, string>> = {
  default_text_search_config: 'pg_catalog.english',
  fsync: 'off',
  jit: 'off',
  log_timezone: 'UTC',
  max_stack_depth: '2048',
};

/** Defines a setting by its type, limits and default. */
export function fromFact(fact: string): ChangeableSetting {
  const [name, context, type, compiled = '', unit, min, max, choices, secret] = fact.split('|');
  const initial = INITIAL_VALUES[name] ?? compiled;
  const access = { context, secret: !!secret };
  if (type === 'string') return { ...text(name, initial), ...access };
  if (type === 'bool') return { ...flag(name, initial === 'on'), ...access };
  if (type === 'enum') return { ...choice(name, initial, choices.split(',')), ...access };
  const kind = type === 'real' ? 'real' : 'integer';
  const own = unit || undefined;
  return {
    ...amount(name, amountText(Number(initial), own, kind), Number(min), Number(max), own, kind),
    ...access,
  };
}

/**
 * The facts about each of PostgreSQL's settings, by its name in lower case.
 * `scripts/setting-facts.ts` makes the table.
 */
export function settingFacts(): Map<string, string> {
  return new Map(FACTS.map((fact) => [fact.slice(0, fact.indexOf('|')).toLowerCase(), fact]));
}

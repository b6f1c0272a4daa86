import type { Environment } from '../../types/environment.js';

export type ExtraCheck = 'shadowed_variables' | 'strict_multi_assignment' | 'too_many_rows';

/**
 * Which of `plpgsql.extra_errors` and `plpgsql.extra_warnings` asks for a check, if either does.
 */
export function extraCheck(env: Environment, check: ExtraCheck): 'errors' | 'warnings' | undefined {
  if (lists(env.setting('plpgsql.extra_errors'), check)) return 'errors';
  return lists(env.setting('plpgsql.extra_warnings'), check) ? 'warnings' : undefined;
}

function lists(setting: string, check: ExtraCheck): boolean {
  if (setting === 'none') return false;
  const list = setting.toLowerCase();
  return list === 'all' || list.includes(check);
}

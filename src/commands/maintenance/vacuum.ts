import { hasPrivilegesOf } from '../../catalog/privileges.js';
import { columnIndex, relationNoun } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { locationOf, nodesAs, stringsOf } from '../../syntax/nodes.js';
import type { DefElem, VacuumStmt } from '../../syntax/parse-tree.js';
import { denied } from '../access/authority.js';
import { databaseObject } from '../access/facilities.js';
import { isOwner } from '../access/ownership.js';
import { lookupRelation, missingColumn } from '../lookup.js';
import { warn } from '../notices.js';
import { optionFlag, optionText } from '../option-values.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { maintenanceOptions, mayMaintain, PREDEFINED_ROLE } from './targets.js';

const ANALYZE_OPTIONS = ['verbose', 'skip_locked', 'buffer_usage_limit'];
const VACUUM_OPTIONS = [
  ...ANALYZE_OPTIONS,
  'analyze',
  'freeze',
  'full',
  'disable_page_skipping',
  'index_cleanup',
  'process_main',
  'process_toast',
  'truncate',
  'parallel',
  'skip_database_stats',
  'only_database_stats',
];

const MAX_WORKERS = 1024;

/**
 * There is no space to reclaim and there are no statistics to gather, so VACUUM and ANALYZE only
 * check their arguments.
 */
export function vacuum(cx: ExecutionContext, node: VacuumStmt, invocation: Invocation): string {
  const command = node.is_vacuumcmd ? 'VACUUM' : 'ANALYZE';
  const options = maintenanceOptions(
    command,
    node.options,
    node.is_vacuumcmd ? VACUUM_OPTIONS : ANALYZE_OPTIONS,
  );

  const targets = nodesAs(node.rels, 'VacuumRelation');
  if (node.is_vacuumcmd) {
    if (!optionFlag(options.get('analyze')) && targets.some((target) => target.va_cols)) {
      throw sqlError(
        'feature_not_supported',
        'ANALYZE option must be specified when a column list is provided',
      );
    }
    checkVacuumOptions(options, targets.length > 0);
    forbidInTransactionBlock(cx, invocation, command);
  }
  const relations = targets.map((target) => lookupRelation(cx, target.relation));
  relations.forEach((relation, at) => {
    const verb = command.toLowerCase();
    if (!mayMaintain(cx, relation) && !isOwner(cx, databaseObject(cx)))
      return warn(cx, `permission denied to ${verb} "${relation.name}", skipping it`);
    if (!['table', 'materialized view'].includes(relationNoun(relation))) {
      return warn(
        cx,
        `skipping "${relation.name}" --- cannot ${verb} non-tables or special system tables`,
      );
    }
    stringsOf(targets[at].va_cols).forEach((name, position, names) => {
      if (columnIndex(relation, name) < 0) throw missingColumn(relation, name);
      if (names.indexOf(name) < position)
        throw sqlError(
          'duplicate_column',
          `column "${name}" of relation "${relation.name}" appears more than once`,
        );
    });
  });
  return command;
}

function checkVacuumOptions(options: ReadonlyMap<string, DefElem>, hasTables: boolean): void {
  const isOn = (name: string, otherwise = false): boolean =>
    optionFlag(options.get(name), otherwise);
  const cleanup = options.get('index_cleanup');
  if (cleanup?.arg && optionText(cleanup).toLowerCase() !== 'auto') optionFlag(cleanup);
  const workers = parallelWorkers(options.get('parallel'));
  const conflicts: [boolean, string][] = [
    [
      isOn('full') && !isOn('analyze') && options.has('buffer_usage_limit'),
      'BUFFER_USAGE_LIMIT cannot be specified for VACUUM FULL',
    ],
    [isOn('full') && workers > 0, 'VACUUM FULL cannot be performed in parallel'],
    [
      isOn('full') && isOn('disable_page_skipping'),
      'VACUUM option DISABLE_PAGE_SKIPPING cannot be used with FULL',
    ],
    [isOn('full') && !isOn('process_toast', true), 'PROCESS_TOAST required with VACUUM FULL'],
    [
      isOn('only_database_stats') && hasTables,
      'ONLY_DATABASE_STATS cannot be specified with a list of tables',
    ],
  ];
  for (const [applies, message] of conflicts)
    if (applies) throw sqlError('feature_not_supported', message);
}

function parallelWorkers(option: DefElem | undefined): number {
  if (!option) return 0;
  const workers = option.arg ? Number(optionText(option)) : NaN;
  if (workers >= 0 && workers <= MAX_WORKERS) return workers;
  const problem = option.arg
    ? 'parallel workers for vacuum must be'
    : 'parallel option requires a value';
  throw sqlError('syntax_error', `${problem} between 0 and ${MAX_WORKERS}`, {
    location: locationOf(option),
  });
}

export function checkpoint(cx: ExecutionContext): string {
  if (!hasPrivilegesOf(cx.catalog, cx.currentRole, PREDEFINED_ROLE.checkpoint)) {
    throw denied(
      'execute CHECKPOINT command',
      'Only roles with privileges of the "pg_checkpoint" role may execute this command.',
    );
  }
  return 'CHECKPOINT';
}

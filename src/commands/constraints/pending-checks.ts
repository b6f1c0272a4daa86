import type { Constraint, Table } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { partitionAccepts, validateForeignKey, validateIndex } from '../../execute/writes/api.js';
import type { Oid, Row, Value } from '../../types/value.js';
import { notNullColumn } from '../relations/parts.js';
import { compileOverRow, mayHaveRows, rowsOf, tableFields } from '../relations/rows.js';

interface TableChecks {
  readonly notNull: Set<number>;
  readonly checks: Set<Oid>;
  readonly indexes: Set<Oid>;
  readonly foreignKeys: Set<Oid>;
  /**
   * Set if the rows must fit the partition's bounds: `own` for a table being attached, and
   * `default` for a default partition that has gained a sibling.
   */
  bounds?: 'own' | 'default';
}

/** What a command must verify of existing rows once it has made all its changes. */
export class PendingChecks {
  private readonly tables = new Map<Oid, TableChecks>();

  constructor(private readonly cx: ExecutionContext) {}

  of(table: Oid): TableChecks {
    let checks = this.tables.get(table);
    if (!checks) {
      checks = {
        notNull: new Set(),
        checks: new Set(),
        indexes: new Set(),
        foreignKeys: new Set(),
      };
      this.tables.set(table, checks);
    }
    return checks;
  }

  constraint(constraint: Constraint): void {
    if (constraint.notValid || constraint.notEnforced) return;
    const checks = this.of(constraint.on);
    if (constraint.variant === 'notNull') checks.notNull.add(notNullColumn(constraint));
    if (constraint.variant === 'check') checks.checks.add(constraint.oid);
    if (constraint.variant === 'foreignKey') checks.foreignKeys.add(constraint.oid);
  }

  run(): void {
    const { cx } = this;
    const populated = [...this.tables].flatMap(([oid, checks]) => {
      const table = cx.catalog.find('relation', oid) as Table | undefined;
      return table && mayHaveRows(cx, table) ? [{ table, checks }] : [];
    });
    for (const { table, checks } of populated) {
      this.checkRows(table, checks);
      for (const index of cx.catalog.indexesOn(table.oid))
        if (checks.indexes.has(index.oid)) validateIndex(cx, index);
    }
    for (const { table, checks } of populated) {
      for (const key of cx.catalog.constraintsOn(table.oid)) {
        if (key.variant === 'foreignKey' && checks.foreignKeys.has(key.oid))
          validateForeignKey(cx, key);
      }
    }
  }

  private checkRows(table: Table, { notNull, checks, bounds }: TableChecks): void {
    const { cx } = this;
    const fields = tableFields(cx, table);
    const rules: { holds(row: Row): boolean; error: SqlError }[] = [];
    for (const position of [...notNull].sort((a, b) => a - b)) {
      const column = table.columns[position];
      const read =
        column.generated?.stored === false
          ? compileOverRow(cx, table, column.generated.expression)
          : (row: Row): Value => row[position];
      const message = `column "${column.name}" of relation "${table.name}" contains null values`;
      rules.push({
        holds: (row) => read(row) !== null,
        error: sqlError('not_null_violation', message, { ...fields, column: column.name }),
      });
    }
    for (const check of cx.catalog.constraintsOn(table.oid)) {
      if (check.variant !== 'check' || !checks.has(check.oid)) continue;
      const test = compileOverRow(cx, table, check.expression);
      const message = `check constraint "${check.name}" of relation "${table.name}" is violated by some row`;
      rules.push({
        holds: (row) => test(row) !== false,
        error: sqlError('check_violation', message, { ...fields, constraint: check.name }),
      });
    }
    if (bounds) {
      const message =
        bounds === 'own'
          ? `partition constraint of relation "${table.name}" is violated by some row`
          : `updated partition constraint for default partition "${table.name}" would be violated by some row`;
      rules.push({
        holds: partitionAccepts(cx, table),
        error: sqlError('check_violation', message, fields),
      });
    }
    if (rules.length === 0) return;
    for (const row of rowsOf(cx, table))
      for (const { holds, error } of rules) if (!holds(row)) throw error;
  }
}

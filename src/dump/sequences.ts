import type { Context } from '../builtins/context.js';
import { isIdentitySequence } from '../catalog/dependencies.js';
import { fullName } from '../catalog/namespace.js';
import type { Sequence } from '../catalog/relations.js';
import { columnList } from '../deparse/definitions/indexes.js';
import { dollarQuoted } from '../deparse/definitions/routines.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { creation, statement } from './phrases.js';
import type { Step } from './steps.js';

function parameters({ start, increment, min, max, cache, cycle }: Sequence): string {
  return `START WITH ${start} INCREMENT BY ${increment} MINVALUE ${min} MAXVALUE ${max} CACHE ${cache}${cycle ? ' CYCLE' : ''}`;
}

type OwningColumn = NonNullable<Sequence['ownedBy']>;

function identityStep(cx: Context, sequence: Sequence, ownedBy: OwningColumn): Step {
  const table = cx.catalog.get('relation', ownedBy.relation);
  const { name, identity } = table.columns[ownedBy.column];
  const persistence = sequence.persistence === 'unlogged' ? 'UNLOGGED ' : 'LOGGED ';
  const logging = sequence.persistence === table.persistence ? '' : persistence;
  return creation(cx, 'column', sequence, () => [
    statement(
      'ALTER TABLE',
      fullName(cx, table),
      'ALTER COLUMN',
      quoteIdentifier(name),
      'ADD GENERATED',
      identity!.always ? 'ALWAYS' : 'BY DEFAULT',
      `AS IDENTITY (SEQUENCE NAME ${fullName(cx, sequence)} ${logging}${parameters(sequence)})`,
    ),
  ]);
}

export function sequenceSteps(cx: Context, sequence: Sequence): Step[] {
  const label = fullName(cx, sequence);
  const { last, called } = cx.transaction.store.counter(sequence);
  const state: Step = {
    stage: 'sequence state',
    label,
    statements() {
      if (!called && last === sequence.start) return [];
      const setval = `pg_catalog.setval(${quoteLiteral(label)}, ${last}, ${called})`;
      return [`DO ${dollarQuoted(`BEGIN PERFORM ${setval}; END`, 'do')};`];
    },
  };
  const { ownedBy } = sequence;
  if (ownedBy && isIdentitySequence(cx.catalog, sequence))
    return [identityStep(cx, sequence, ownedBy), state];
  const create = creation(cx, 'sequence', sequence, () => [
    statement(
      'CREATE',
      sequence.persistence === 'unlogged' && 'UNLOGGED',
      'SEQUENCE',
      label,
      'AS',
      cx.typeName(sequence.type),
      parameters(sequence),
    ),
  ]);
  const table = ownedBy && cx.catalog.get('relation', ownedBy.relation);
  const ownership = table
    ? [
        statement(
          'ALTER SEQUENCE',
          label,
          'OWNED BY',
          `${fullName(cx, table)}.${columnList(table, [ownedBy.column])}`,
        ),
      ]
    : [];
  return [
    { ...create, needs: [sequence.schema] },
    { stage: 'column', label, statements: () => ownership },
    state,
  ];
}

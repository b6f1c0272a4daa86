/**
 * Checks a PL/pgSQL body. `flow.ts` follows its paths and hands each statement to `statements.ts`,
 * while an `Inspection` holds what is known of the variables (`knowledge.ts`). A trigger function
 * is read once in general, and once more for each event of each trigger that calls it.
 */
import { isPolymorphic } from '../../analyze/polymorphism.js';
import type { Trigger } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Body, Header, Variable } from '../../languages/plpgsql/ast.js';
import { BLOCK_HEADER, headerOf } from '../../languages/plpgsql/headers.js';
import { transitionTablesOf } from '../../languages/plpgsql/index.js';
import { parseBody } from '../../languages/plpgsql/parse/body.js';
import { generatedExcerpt, type Excerpt } from '../../scripts/places.js';
import type { RoutineSource } from '../../scripts/source-map.js';
import { tokensOf } from '../../scripts/tokens.js';
import { TYPE } from '../../types/oids.js';
import { identityOf, type Finding } from '../findings.js';
import { isUnsupported } from '../hints/errors.js';
import { explainParseError } from '../hints/parse-errors.js';
import { rehearsing } from '../sql/utility.js';
import { UnseenObjects } from '../unseen-objects.js';
import { rowsOfType } from './assignments.js';
import { Flow } from './flow.js';
import { Inspection, type Subject } from './inspection.js';
import type { Fact } from './knowledge.js';
import { checkVariables, unreadVariables } from './variables.js';

/** What a routine asks the catalogs with, before it touches something that may not be there. */
const EXISTENCE_TEST =
  /\b(?:to_reg\w+|information_schema|pg_(?:class|tables|views|attribute|proc|type|namespace|extension|roles))\b/i;

export function checkPlpgsql(
  cx: ExecutionContext,
  routine: Routine,
  source: RoutineSource,
  unseen: UnseenObjects,
): Finding[] {
  return checkBody(
    cx,
    headerOf(cx, routine),
    source.body ?? generatedExcerpt(routine.source, source.definition),
    new UnseenObjects(unseen),
    routine,
  );
}

/** The block has just run, so what it has dropped or renamed was there when it needed it. */
export function checkBlock(
  cx: ExecutionContext,
  excerpt: Excerpt,
  outer: UnseenObjects,
): Finding[] {
  const unseen = new UnseenObjects(outer);
  unseen.noteCreations(excerpt.text);
  unseen.noteRemovals(excerpt.text);
  return checkBody(cx, BLOCK_HEADER, excerpt, unseen);
}

function checkBody(
  cx: ExecutionContext,
  header: Header,
  excerpt: Excerpt,
  unseen: UnseenObjects,
  routine?: Routine,
): Finding[] {
  let body: Body;
  try {
    body = parseBody(cx, header, excerpt.text, { checkSyntax: true });
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    if (unseen.explains(error) || isUnsupported(error)) return [];
    return [explainParseError(cx, header, excerpt, error)];
  }
  if (EXISTENCE_TEST.test(excerpt.text))
    for (const { kind, value } of tokensOf(excerpt.text))
      if (kind === 'string') unseen.add(value.slice(value.lastIndexOf('.') + 1));
  const triggers =
    routine && header.kind === 'trigger'
      ? cx.catalog
          .allOwn('trigger')
          .filter((each) => each.routine === routine.oid && each.parent === undefined)
      : [];
  const transitionTables = new Map(
    triggers.flatMap((trigger) => [...(transitionTablesOf(trigger) ?? [])]),
  );
  const subject = {
    body,
    excerpt,
    routine,
    polymorphic: polymorphicVariables(body, routine),
    unread: unreadVariables(body),
  };
  // With no one trigger in mind, the columns of a transition table are unknown.
  const withoutTriggers = new UnseenObjects(unseen);
  for (const name of transitionTables.keys()) withoutTriggers.add(name);
  const general = new Inspection(cx, withoutTriggers, subject);
  checkVariables(general);
  // Which operations reach the end of a trigger function is for its triggers to say.
  const needsReturn =
    header.kind !== 'trigger' || (triggers.length === 0 && !/\btg_op\b/i.test(body.source));
  follow(general, needsReturn);
  return [...general.findings, ...checkTriggers(cx, unseen, subject, triggers)];
}

function polymorphicVariables(
  { variables, source }: Body,
  routine: Routine | undefined,
): Set<Variable> {
  if (!routine) return new Set();
  const parameters = variables
    .slice(0, routine.parameters.length)
    .filter((_, i) => isPolymorphic(routine.parameters[i].type));
  if (parameters.length === 0) return new Set();
  const copiesType = ({ end }: Variable): boolean => /^[^;]*%\s*type\b/i.test(source.slice(end));
  return new Set([
    ...parameters,
    ...variables.filter(
      (each) => each.name === '$0' || (each.origin === 'declared' && copiesType(each)),
    ),
  ]);
}

function follow(inspection: Inspection, needsReturn: boolean): Flow {
  const { header, block, inputs, outputs, implicit } = inspection.subject.body;
  const foreign = [
    ...inputs,
    ...['new', 'old', 'tg_table_name', 'tg_table_schema', 'tg_relname'].flatMap(
      (name) => implicit.get(name) ?? [],
    ),
  ];
  for (const variable of [...foreign, ...outputs])
    if (!inspection.state.has(variable))
      inspection.learn(variable, foreign.includes(variable) ? {} : { text: [] });
  const flow = new Flow(inspection);
  const reachesEnd = rehearsing(inspection.cx, () => flow.block(block));
  const returnsValue = !header.returnsSet && header.returns !== TYPE.void && outputs.length === 0;
  if (reachesEnd && needsReturn && returnsValue && !flow.endsByRaising) {
    const isTrigger = header.kind === 'trigger';
    const start = inspection.subject.body.source.slice(0, block.end).search(/\bend(?:\s+\S+)?$/i);
    inspection.report(
      'missing-return',
      inspection.placeOf({ start, end: block.end }),
      `control can reach the end of the ${isTrigger ? 'trigger procedure' : 'function'} without RETURN`,
      isTrigger
        ? 'End it with RETURN NEW, or RETURN NULL in an AFTER trigger.'
        : 'Return a value on every path, or raise an error on those that have none.',
    );
  }
  return flow;
}

/**
 * Reads the body once for each event of each trigger, with NEW, OLD and the TG_ variables as they
 * would be.
 */
function checkTriggers(
  cx: ExecutionContext,
  unseen: UnseenObjects,
  subject: Subject,
  triggers: readonly Trigger[],
): Finding[] {
  const readings = triggers.flatMap((trigger) =>
    trigger.events.map((event) => {
      const { name, schema, rowType } = cx.catalog.get('relation', trigger.on);
      const inspection = new Inspection(cx, unseen, {
        ...subject,
        rowType,
        transitionTables: transitionTablesOf(trigger),
      });
      const learn = (variable: string, fact: Fact): void =>
        inspection.learn(subject.body.implicit.get(variable)!, fact);
      const facts = {
        tg_op: event,
        tg_when: trigger.timing,
        tg_level: trigger.level,
        tg_name: trigger.name,
        tg_table_name: name,
        tg_relname: name,
        tg_table_schema: cx.catalog.get('schema', schema).name,
      };
      for (const [variable, value] of Object.entries(facts))
        learn(variable, {
          text: [
            [{ kind: 'written', excerpt: generatedExcerpt(value, subject.excerpt), origin: -1 }],
          ],
        });
      for (const variable of ['new', 'old']) learn(variable, { rows: rowsOfType(cx, rowType!) });
      const { certainFindings } = follow(inspection, true);
      return { table: trigger.on, findings: inspection.findings, certainFindings };
    }),
  );
  // After a condition that may tell the tables apart, only what is wrong for all of them is surely
  // wrong.
  const isWrongFor = (finding: Finding, table: number): boolean =>
    readings.some(
      (each) =>
        each.table === table &&
        each.findings.some((other) => identityOf(other) === identityOf(finding)),
    );
  return readings.flatMap(({ findings, certainFindings }) =>
    findings.filter(
      (finding, i) => i < certainFindings || triggers.every(({ on }) => isWrongFor(finding, on)),
    ),
  );
}

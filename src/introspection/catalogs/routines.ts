import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { allLanguages, isTrusted, LANGUAGE_OIDS } from '../../catalog/facilities.js';
import {
  inputTypes,
  NEGATORS,
  type AggregateSteps,
  type Operator,
  type Routine,
} from '../../catalog/routines.js';
import { DEFAULT_ROWS, defaultCost } from '../../deparse/definitions/routines.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { byName, byOid, bySchema } from '../finders.js';
import { storedTree } from '../stored-trees.js';
import { catalogTable, settingList } from '../system-views.js';
import { forEvery, type Entry } from '../view-rows.js';

const MODE_LETTERS = { in: 'i', out: 'o', inout: 'b', variadic: 'v', table: 't' } as const;

function variadicElement(cx: Context, { parameters }: Routine): Oid | undefined {
  const type = parameters.find(({ mode }) => mode === 'variadic')?.type;
  if (type === TYPE.anyarray) return TYPE.anyelement;
  if (type === TYPE.anycompatiblearray) return TYPE.anycompatible;
  return type && (cx.type(type).element?.oid ?? type);
}

function sourceOf({ variant, standardBody, source }: Routine): string {
  if (variant === 'aggregate') return 'aggregate_dummy';
  return standardBody ? '' : source;
}

function routineEntry(cx: Context, routine: Routine): Entry {
  const { oid, parameters, variant } = routine;
  const hasModes = parameters.some(({ mode }) => mode !== 'in');
  const defaults = parameters.filter((parameter) => parameter.default).length;
  const inputs = inputTypes(routine);
  return {
    oid,
    proname: routine.name,
    pronamespace: routine.schema,
    proowner: routine.owner,
    prolang: LANGUAGE_OIDS.get(routine.language),
    procost: routine.cost ?? defaultCost(routine),
    prorows: routine.returnsSet ? (routine.rows ?? DEFAULT_ROWS) : 0,
    provariadic: variadicElement(cx, routine),
    prokind: variant[0],
    prosecdef: routine.securityDefiner,
    proleakproof: routine.leakproof,
    proisstrict: routine.strict && variant !== 'aggregate',
    proretset: routine.returnsSet,
    provolatile: variant === 'aggregate' ? 'i' : routine.volatility[0],
    proparallel: (routine.parallel ?? 'unsafe')[0],
    pronargs: inputs.length,
    pronargdefaults: defaults,
    prorettype: routine.returns,
    proargtypes: inputs,
    proallargtypes: hasModes ? parameters.map(({ type }) => type) : null,
    proargmodes: hasModes ? parameters.map(({ mode }) => MODE_LETTERS[mode]) : null,
    proargnames: parameters.some(({ name }) => name)
      ? parameters.map(({ name }) => name ?? '')
      : null,
    proargdefaults: defaults > 0 ? storedTree('default', oid) : null,
    prosrc: sourceOf(routine),
    prosqlbody: routine.standardBody && storedTree('query', oid),
    proconfig: settingList(routine.settings),
    proacl: routine.acl,
  };
}

const FINAL_MODIFY_LETTERS = { read_only: 'r', shareable: 's', read_write: 'w' } as const;

/** A built-in aggregate is not made of SQL functions, so its row names none. */
function aggregateEntry({ oid, aggregate, directParameters }: Routine): Entry {
  const moving = aggregate?.moving;
  const isOrdered = directParameters !== undefined;
  const usualModify = isOrdered ? 'read_write' : 'read_only';
  const modifyLetter = (steps: AggregateSteps | undefined): string =>
    FINAL_MODIFY_LETTERS[steps?.finalModify ?? usualModify];
  const plainKind = isOrdered ? 'o' : 'n';
  return {
    aggfnoid: oid,
    aggkind: aggregate?.hypothetical ? 'h' : plainKind,
    aggnumdirectargs: directParameters,
    aggtransfn: aggregate?.transition,
    aggfinalfn: aggregate?.final,
    aggcombinefn: aggregate?.combine,
    aggserialfn: aggregate?.serialize,
    aggdeserialfn: aggregate?.deserialize,
    aggmtransfn: moving?.transition,
    aggminvtransfn: moving?.inverse,
    aggmfinalfn: moving?.final,
    aggfinalextra: aggregate?.finalExtra,
    aggmfinalextra: moving?.finalExtra,
    aggfinalmodify: modifyLetter(aggregate),
    aggmfinalmodify: modifyLetter(moving),
    aggsortop: aggregate?.sortOperator,
    aggtranstype: aggregate?.stateType ?? TYPE.internal,
    aggtransspace: aggregate?.stateSpace,
    aggmtranstype: moving?.stateType,
    aggmtransspace: moving?.stateSpace,
    agginitval: aggregate?.initial,
    aggminitval: moving?.initial,
  };
}

const COMMUTATORS = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

function operatorEntry({ catalog }: Context, operator: Operator): Entry {
  const { oid, name, left, right, comparison } = operator;
  const related = (symbol: string | undefined, ...types: (Oid | undefined)[]): Oid | undefined =>
    symbol === undefined
      ? 0
      : catalog
          .named('operator', symbol)
          .find((each) => each.left === types[0] && each.right === types[1])?.oid;
  return {
    oid,
    oprname: name,
    oprnamespace: operator.schema,
    oprowner: operator.owner,
    oprkind: left === undefined ? 'l' : 'b',
    oprcanmerge: comparison === '=',
    oprcanhash: comparison === '=',
    oprleft: left,
    oprright: right,
    oprresult: catalog.get('routine', operator.routine).returns,
    oprcom: related(operator.commutator ?? (comparison && COMMUTATORS[comparison]), right, left),
    oprnegate: related(operator.negator ?? (comparison && NEGATORS[comparison]), left, right),
    oprcode: operator.routine,
  };
}

export const routineCatalogs: Family = () => [
  catalogTable(
    'pg_proc',
    `oid oid, proname name, pronamespace oid, proowner oid, prolang oid, procost float4, prorows float4,
     provariadic oid, prosupport regproc, prokind char, prosecdef bool, proleakproof bool, proisstrict bool,
     proretset bool, provolatile char, proparallel char, pronargs int2, pronargdefaults int2, prorettype oid,
     proargtypes oidvector, proallargtypes _oid, proargmodes _char, proargnames _text, proargdefaults pg_node_tree,
     protrftypes _oid, prosrc text, probin text, prosqlbody pg_node_tree, proconfig _text, proacl _aclitem`,
    forEvery('routine', routineEntry, { oid: byOid, proname: byName, pronamespace: bySchema }),
  ),
  catalogTable(
    'pg_aggregate',
    `aggfnoid regproc, aggkind char, aggnumdirectargs int2, aggtransfn regproc, aggfinalfn regproc,
     aggcombinefn regproc, aggserialfn regproc, aggdeserialfn regproc, aggmtransfn regproc, aggminvtransfn regproc,
     aggmfinalfn regproc, aggfinalextra bool, aggmfinalextra bool, aggfinalmodify char, aggmfinalmodify char,
     aggsortop oid, aggtranstype oid, aggtransspace int4, aggmtranstype oid, aggmtransspace int4, agginitval text,
     aggminitval text`,
    forEvery(
      'routine',
      (_, routine) => (routine.variant === 'aggregate' ? aggregateEntry(routine) : []),
      {
        aggfnoid: byOid,
      },
    ),
  ),
  catalogTable(
    'pg_operator',
    `oid oid, oprname name, oprnamespace oid, oprowner oid, oprkind char, oprcanmerge bool, oprcanhash bool,
     oprleft oid, oprright oid, oprresult oid, oprcom oid, oprnegate oid, oprcode regproc, oprrest regproc,
     oprjoin regproc`,
    forEvery('operator', operatorEntry, { oid: byOid, oprname: byName, oprnamespace: bySchema }),
  ),
  catalogTable(
    'pg_language',
    `oid oid, lanname name, lanowner oid, lanispl bool, lanpltrusted bool, lanplcallfoid oid, laninline oid,
     lanvalidator oid, lanacl _aclitem`,
    ({ catalog }) =>
      allLanguages(catalog).map((language) => ({
        oid: language.oid,
        lanname: language.name,
        lanowner: language.owner,
        lanispl: language.name === 'plpgsql',
        lanpltrusted: isTrusted(language),
        lanacl: language.acl,
      })),
  ),
];

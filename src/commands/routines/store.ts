import { inputTypes, isInput, isOutput, type Routine } from '../../catalog/routines.js';
import { routineSignature } from '../../catalog/type-names.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { TYPE } from '../../types/oids.js';
import { requireOwner } from '../access/ownership.js';
import { amend, save } from '../catalog-edits.js';
import { initialAcl } from '../creation.js';
import { requireDeterminable } from './parameters.js';

const KIND_NAMES: Record<Routine['variant'], string> = {
  function: 'a function',
  procedure: 'a procedure',
  aggregate: 'an aggregate function',
  window: 'a window function',
};

/**
 * Adds a routine to the catalog, or replaces the one that has its signature. `routine.oid` is
 * ignored.
 */
export function storeRoutine(
  cx: ExecutionContext,
  routine: Routine,
  replace: boolean | undefined,
): Routine {
  const inputs = inputTypes(routine);
  for (const type of [
    routine.returns,
    ...routine.parameters.filter(isOutput).map((output) => output.type),
  ]) {
    requireDeterminable(cx, type, inputs, 'result');
  }
  const old = cx.catalog
    .named('routine', routine.name)
    .find((each) => each.schema === routine.schema && inputTypes(each).join() === inputs.join());
  if (!old)
    return save(cx, {
      ...routine,
      oid: cx.newOid(),
      acl: initialAcl(cx, 'functions', routine.schema),
    });
  if (!replace)
    throw sqlError(
      'duplicate_function',
      `function "${routine.name}" already exists with same argument types`,
    );
  requireOwner(cx, old, 'function');
  checkReplacement(cx, old, routine);
  // `amend` refuses a built-in routine.
  const { oid, owner, acl, comment, extension } = amend(cx, old, {});
  return save(cx, { ...routine, oid, owner, acl, comment, extension });
}

/** Whatever calls the old routine must go on working. */
function checkReplacement(cx: ExecutionContext, old: Routine, routine: Routine): void {
  if (
    old.variant !== routine.variant ||
    (old.directParameters === undefined) !== (routine.directParameters === undefined) ||
    old.aggregate?.hypothetical !== routine.aggregate?.hypothetical
  ) {
    const kind = old.variant === routine.variant ? aggregateKind(old) : KIND_NAMES[old.variant];
    throw sqlError('wrong_object_type', 'cannot change routine kind', {
      detail: `"${old.name}" is ${kind}.`,
    });
  }
  const command = `DROP ${old.variant === 'window' ? 'FUNCTION' : old.variant.toUpperCase()}`;
  const refuse = (message: string, detail?: string): SqlError =>
    sqlError('invalid_function_definition', message, {
      detail,
      hint: `Use ${command} ${routineSignature(cx, old)} first.`,
    });
  const changedResult = 'cannot change return type of existing function';
  if (old.returns !== routine.returns || old.returnsSet !== routine.returnsSet) {
    throw refuse(
      old.variant === 'procedure'
        ? 'cannot change whether a procedure has output parameters'
        : changedResult,
    );
  }
  const outputsOf = ({ parameters }: Routine): string =>
    JSON.stringify(
      parameters.filter(isOutput).map(({ name, type }, i) => [name ?? `column${i + 1}`, type]),
    );
  if (old.returns === TYPE.record && outputsOf(old) !== outputsOf(routine))
    throw refuse(changedResult, 'Row type defined by OUT parameters is different.');
  const [before, after] = [old, routine].map(({ parameters }) => parameters.filter(isInput));
  const renamed = before.find(({ name }, i) => name !== undefined && name !== after[i].name);
  if (renamed) throw refuse(`cannot change name of input parameter "${renamed.name}"`);
  if (before.some((each, i) => each.default && !after[i].default))
    throw refuse('cannot remove parameter defaults from existing function');
  if (before.some((each, i) => each.default && each.default.type !== after[i].default!.type)) {
    throw refuse('cannot change data type of existing parameter default value');
  }
  if (old.directParameters !== routine.directParameters) {
    throw sqlError(
      'invalid_function_definition',
      'cannot change number of direct arguments of an aggregate function',
    );
  }
}

function aggregateKind({ aggregate, directParameters }: Routine): string {
  if (aggregate?.hypothetical) return 'a hypothetical-set aggregate';
  return directParameters === undefined
    ? 'an ordinary aggregate function'
    : 'an ordered-set aggregate';
}

import { typeNameText } from '../../analyze/type-name.js';
import { qualifiedName } from '../../catalog/namespace.js';
import type { Native } from '../../catalog/native.js';
import { isSuperuser } from '../../catalog/privileges.js';
import { isOutput, type Routine, type RoutineParameter } from '../../catalog/routines.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodesAs, stringsOf, type CreateFunctionStmt } from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { requireLanguageUsage } from '../access/facilities.js';
import { requireOwner } from '../access/ownership.js';
import { amend } from '../catalog-edits.js';
import type { Command } from '../command.js';
import { creationSchema } from '../creation.js';
import { optionText } from '../option-values.js';
import { readOptions, withAttributes, type RoutineOptions } from './attributes.js';
import { readBody } from './bodies.js';
import { routineWithArguments } from './lookup.js';
import { findSignatureType, invalidDefinition, readParameters } from './parameters.js';
import { storeRoutine } from './store.js';

export function requireLanguage(cx: ExecutionContext, language: string): void {
  if (language === 'c' || language === 'internal') {
    if (!isSuperuser(cx.catalog, cx.currentRole))
      throw sqlError('insufficient_privilege', `permission denied for language ${language}`);
  } else if (language === 'host' || !cx.findLanguage(language)) {
    const hint = /^pl(perl|tcl|python3)u?$/.test(language)
      ? 'Use CREATE EXTENSION to load the language into the database.'
      : undefined;
    throw sqlError('undefined_object', `language "${language}" does not exist`, { hint });
  } else requireLanguageUsage(cx, language);
}

export const createFunction: Command<'CreateFunctionStmt'> = (cx, node, { statement }) => {
  const options = readOptions(node.options, node.is_procedure === true);
  const written = options.byName.get('language');
  if (!written && !node.sql_body) throw invalidDefinition('no language specified');
  const language = written ? optionText(written) : 'sql';
  requireLanguage(cx, language);
  if (language === 'c') throw unsupported('LANGUAGE C');
  const declared = declaredRoutine(cx, node, language, options);
  const body = readBody(cx, declared, options.byName.get('as'), node.sql_body, statement.text);
  const routine = storeRoutine(cx, { ...declared, ...body }, node.replace);
  if (routine.variant === 'window' && language !== 'internal')
    throw unsupported(`a window function in language "${language}"`);
  const validate = (): void => cx.findLanguage(language)?.validate(cx, routine);
  if (routine.settings?.length && cx.setting('check_function_bodies') === 'on')
    cx.settings.during(routine.settings, validate);
  else validate();
  return node.is_procedure ? 'CREATE PROCEDURE' : 'CREATE FUNCTION';
};

/**
 * Makes a function of the host program from a CREATE FUNCTION that has no language or body.
 * `implement` is given the routine as declared.
 */
export function createHostFunction(
  cx: ExecutionContext,
  node: CreateFunctionStmt,
  implement: (declared: Routine) => Native,
): Routine {
  const options = readOptions(node.options, node.is_procedure === true);
  if (options.byName.has('language') || options.byName.has('as') || node.sql_body) {
    throw invalidDefinition('a host function cannot have a language or a body');
  }
  if (options.byName.has('window')) throw unsupported('a host window function');
  const declared = declaredRoutine(cx, node, 'host', options);
  return storeRoutine(
    cx,
    { ...declared, source: declared.name, native: implement(declared) },
    node.replace,
  );
}

/** The routine that a statement declares, without its body or its OID. */
export function declaredRoutine(
  cx: ExecutionContext,
  node: CreateFunctionStmt,
  language: string,
  options: RoutineOptions = readOptions(node.options, node.is_procedure === true),
): Routine {
  const name = qualifiedName(cx, stringsOf(node.funcname));
  const schema = creationSchema(cx, name);

  let variant: Routine['variant'] = 'function';
  if (node.is_procedure) variant = 'procedure';
  else if (options.byName.has('window')) variant = 'window';
  const parameters = readParameters(cx, nodesAs(node.parameters, 'FunctionParameter'), variant);
  const routine: Routine = {
    kind: 'routine',
    oid: 0,
    name: name.name,
    schema,
    owner: cx.currentRole,
    variant,
    parameters,
    returns: resultType(cx, node, parameters),
    returnsSet: node.returnType?.setof === true,
    volatility: 'volatile',
    strict: false,
    language,
    source: '',
  };
  return withAttributes(cx, routine, options);
}

function resultType(
  cx: ExecutionContext,
  { is_procedure: isProcedure, returnType }: CreateFunctionStmt,
  parameters: readonly RoutineParameter[],
): Oid {
  const outputs = parameters.filter(isOutput);
  if (isProcedure) return outputs.length > 0 ? TYPE.record : TYPE.void;
  const implied = outputs.length > 1 ? TYPE.record : outputs.at(0)?.type;
  const written = returnType && findSignatureType(cx, returnType);
  if (returnType && written === undefined)
    throw sqlError('undefined_object', `type "${typeNameText(returnType)}" does not exist`);
  const type = implied ?? written;
  if (type === undefined) throw invalidDefinition('function result type must be specified');
  if (written !== undefined && written !== type)
    throw invalidDefinition(
      `function result type must be ${cx.typeName(type)} because of OUT parameters`,
    );
  return type;
}

export const alterFunction: Command<'AlterFunctionStmt'> = (
  cx,
  { objtype = 'OBJECT_FUNCTION', func, actions },
) => {
  const noun = objtype.slice('OBJECT_'.length);
  const routine = routineWithArguments(cx, func, objtype);
  const written = stringsOf(func.objname).join('.');
  requireOwner(cx, { ...routine, name: written }, noun.toLowerCase());
  if (routine.variant === 'aggregate')
    throw sqlError('wrong_object_type', `"${written}" is an aggregate function`);
  amend(
    cx,
    routine,
    withAttributes(cx, routine, readOptions(actions, routine.variant === 'procedure')),
  );
  return `ALTER ${noun}`;
};

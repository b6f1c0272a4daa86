import type { Context } from '../builtins/context.js';
import { describeObject } from '../catalog/descriptions.js';
import { fullName, type Namespace } from '../catalog/namespace.js';
import { ROLE, type CatalogObject, type SchemaMember } from '../catalog/objects.js';
import { securableNoun } from '../catalog/privileges.js';
import { relationNoun, type Column, type Constraint, type Relation } from '../catalog/relations.js';
import { optionList } from '../deparse/definitions/indexes.js';
import { argumentsText, dollarQuoted } from '../deparse/definitions/routines.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import type { ColumnType } from '../tree/expression.js';
import type { Oid } from '../types/value.js';
import { needsOf } from './needs.js';
import type { Creation, Stage, Step } from './steps.js';

/** Joins the parts that are present into one statement. */
export function statement(...parts: (string | false | 0 | undefined)[]): string {
  return `${parts.filter(Boolean).join(' ')};`;
}

/** A parenthesized list with an item on each line. */
export function block(items: readonly (string | false | undefined)[]): string {
  return `(${items
    .filter(Boolean)
    .map((item) => `\n    ${item}`)
    .join(',')}\n)`;
}

export function roleName(cx: Namespace, role: Oid): string {
  return role === ROLE.public ? 'PUBLIC' : quoteIdentifier(cx.catalog.get('role', role).name);
}

export function nameAt(cx: Namespace, oid: Oid): string {
  return fullName(cx, cx.catalog.object(oid) as SchemaMember);
}

export function storageOptions({ options }: Relation): string | undefined {
  return options?.length ? `WITH (${optionList(options)})` : undefined;
}

/** The actions of ALTER TABLE that tune a column. */
export function columnTuning({
  name,
  storageMode,
  compression,
  statisticsTarget,
  options,
}: Column): string[] {
  return [
    storageMode && `STORAGE ${storageMode.toUpperCase()}`,
    compression && `COMPRESSION ${compression}`,
    statisticsTarget !== undefined && `STATISTICS ${statisticsTarget}`,
    options && `(${optionList(options)})`,
  ].flatMap((setting) => (setting ? `ALTER COLUMN ${quoteIdentifier(name)} SET ${setting}` : []));
}

/** A column's or a domain's type, with its collation if that is not the type's own. */
export function typeText(
  cx: Context,
  { type, typmod, collation }: Omit<ColumnType, 'name'>,
): string {
  const isUsual = collation === undefined || collation === cx.type(type).collation;
  return cx.typeName(type, typmod) + (isUsual ? '' : ` COLLATE ${nameAt(cx, collation)}`);
}

/**
 * A DO block that runs a statement with the database's name between `before` and `after`. The
 * database may have another name where the dump is loaded.
 */
export function onCurrentDatabase(before: string, after: string): string {
  const text = `${quoteLiteral(`${before} `)} || quote_ident(current_database()) || ${quoteLiteral(` ${after}`)}`;
  return `DO ${dollarQuoted(`BEGIN EXECUTE ${text}; END`, 'do')};`;
}

/** Validates a constraint that has been added as NOT VALID, or warns that it stays so. */
export function validation(cx: Context, constraint: Constraint): string {
  const noun = cx.catalog.find('type', constraint.on) ? 'DOMAIN' : 'TABLE';
  const body = `BEGIN
    ALTER ${noun} ${nameAt(cx, constraint.on)} VALIDATE CONSTRAINT ${quoteIdentifier(constraint.name)};
EXCEPTION WHEN OTHERS THEN
    RAISE WARNING '% is left NOT VALID: %', ${quoteLiteral(designation(cx, constraint))}, SQLERRM;
END`;
  return `DO ${dollarQuoted(body, 'do')};`;
}

/** The kind of an object and its name, as COMMENT and ALTER take them. */
export function designation(cx: Context, object: CatalogObject): string {
  switch (object.kind) {
    case 'relation':
      return `${object.variant === 'composite' ? 'TYPE' : relationNoun(object).toUpperCase()} ${fullName(cx, object)}`;
    case 'type':
      return `${object.variant === 'domain' ? 'DOMAIN' : 'TYPE'} ${fullName(cx, object)}`;
    case 'routine': {
      const parameters =
        argumentsText(cx, object, false) || (object.variant === 'aggregate' ? '*' : '');
      return `${securableNoun(object).toUpperCase()} ${fullName(cx, object)}(${parameters})`;
    }
    case 'operator':
      return describeObject(cx, object).replace('operator', 'OPERATOR');
    case 'cast':
      return `CAST (${cx.typeName(object.source)} AS ${cx.typeName(object.target)})`;
    case 'constraint':
    case 'trigger':
    case 'policy': {
      const domain = cx.catalog.find('type', object.on) ? 'DOMAIN ' : '';
      return `${object.kind.toUpperCase()} ${quoteIdentifier(object.name)} ON ${domain}${nameAt(cx, object.on)}`;
    }
    case 'collation':
    case 'statistics':
      return `${object.kind.toUpperCase()} ${fullName(cx, object)}`;
    case 'facility':
      return `${object.variant.toUpperCase()} ${quoteIdentifier(object.name)}`;
    case 'defaultPrivileges':
      return describeObject(cx, object);
    default:
      return `${object.kind.toUpperCase()} ${quoteIdentifier(object.name)}`;
  }
}

/** The step that creates an object once all that it depends on exists. */
export function creation(
  cx: Context,
  stage: Stage,
  object: CatalogObject,
  statements: Step['statements'],
): Creation {
  return {
    stage,
    label: designation(cx, object),
    makes: object.oid,
    needs: needsOf(cx.catalog, object),
    statements,
  };
}

import { resolveCollation } from '../../analyze/type-name.js';
import { qualifiedName } from '../../catalog/namespace.js';
import type { Collation } from '../../catalog/objects.js';
import {
  notice,
  sqlError,
  unsupported,
  type Severity,
  type SqlError,
} from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { locationOf, nodesAs, stringsOf } from '../../syntax/nodes.js';
import type { AlterCollationStmt, DefElem, DefineStmt } from '../../syntax/parse-tree.js';
import { canonicalTag, isKnownLanguage } from '../../types/locales.js';
import { requireOwner } from '../access/ownership.js';
import { save } from '../catalog-edits.js';
import { creationSchema } from '../creation.js';
import { memberNamed } from '../naming.js';
import { failOrSkip, notify } from '../notices.js';
import { optionFlag, optionNames, optionsByName, optionText } from '../option-values.js';

type CollationRules = Pick<Collation, 'provider' | 'locale' | 'localeName' | 'deterministic'>;

const ATTRIBUTES = [
  'from',
  'locale',
  'lc_collate',
  'lc_ctype',
  'provider',
  'deterministic',
  'rules',
  'version',
];
const CODE_POINT_LOCALES = /^(C|POSIX|C\.(UTF|utf)-?8|PG_UNICODE_FAST)$/;

export function createCollation(cx: ExecutionContext, node: DefineStmt): string {
  const name = qualifiedName(cx, stringsOf(node.defnames));
  const schema = creationSchema(cx, name);
  const unknown = nodesAs(node.definition, 'DefElem').find(
    ({ defname }) => !ATTRIBUTES.includes(defname),
  );
  if (unknown)
    throw sqlError('syntax_error', `collation attribute "${unknown.defname}" not recognized`, {
      location: locationOf(unknown),
    });
  const rules = rulesFrom(cx, optionsByName(node.definition));
  if (memberNamed(cx, 'collation', schema, name.name)) {
    const encoding = rules.provider === 'icu' ? '' : ' for encoding "UTF8"';
    failOrSkip(
      cx,
      node.if_not_exists,
      'duplicate_object',
      `collation "${name.name}"${encoding} already exists`,
    );
  } else {
    save(cx, {
      kind: 'collation',
      oid: cx.newOid(),
      name: name.name,
      schema,
      owner: cx.currentRole,
      ...rules,
    });
  }
  return 'CREATE COLLATION';
}

function rulesFrom(cx: ExecutionContext, options: ReadonlyMap<string, DefElem>): CollationRules {
  const text = (name: string): string | undefined => {
    const option = options.get(name);
    return option && optionText(option);
  };
  const conflict = (detail: string): SqlError =>
    sqlError('syntax_error', 'conflicting or redundant options', { detail });
  const invalid = (message: string): SqlError => sqlError('invalid_object_definition', message);
  if (options.has('locale') && (options.has('lc_collate') || options.has('lc_ctype'))) {
    throw conflict('LOCALE cannot be specified together with LC_COLLATE or LC_CTYPE.');
  }
  const from = options.get('from');
  if (from) {
    if (options.size > 1)
      throw conflict('FROM cannot be specified together with any other options.');
    const { provider, locale, localeName, deterministic } = cx.catalog.get(
      'collation',
      resolveCollation(cx, optionNames(from)),
    );
    if (provider === 'default') throw invalid('collation "default" cannot be copied');
    return { provider, locale, localeName, deterministic };
  }
  const provider = text('provider')?.toLowerCase() ?? 'libc';
  if (provider !== 'libc' && provider !== 'icu' && provider !== 'builtin')
    throw invalid(`unrecognized collation provider: ${text('provider')}`);
  const required =
    provider === 'libc' && !options.has('locale') ? ['lc_collate', 'lc_ctype'] : ['locale'];
  const missing = required.find((name) => !options.has(name));
  if (missing) throw invalid(`parameter "${missing}" must be specified`);
  const deterministic = optionFlag(options.get('deterministic'), true);
  if (!deterministic && provider !== 'icu')
    throw sqlError(
      'feature_not_supported',
      'nondeterministic collations not supported with this provider',
    );
  if (options.has('rules'))
    throw provider === 'icu'
      ? unsupported('RULES in a collation')
      : invalid('ICU rules cannot be specified unless locale provider is ICU');
  const [locale] = required.map((name) => languageTag(provider, text(name)!));
  if (locale !== undefined) checkIcuLocale(cx, text('locale')!, locale);
  return {
    provider,
    locale,
    localeName: locale === undefined ? text(required.at(-1)!) : undefined,
    deterministic,
  };
}

function languageTag(provider: Collation['provider'], locale: string): string | undefined {
  if (provider !== 'icu' && CODE_POINT_LOCALES.test(locale)) return undefined;
  if (provider === 'builtin')
    throw sqlError('wrong_object_type', `invalid locale name "${locale}" for builtin provider`);
  if (provider === 'libc') throw unsupported(`the operating system's locale "${locale}"`);
  const tag = canonicalTag(locale || 'und');
  if (tag === undefined)
    throw unsupported(`the ICU locale "${locale}", which is not a language tag,`);
  return tag;
}

function checkIcuLocale(cx: ExecutionContext, written: string, tag: string): void {
  if (tag !== written) notify(cx, `using standard form "${tag}" for ICU locale "${written}"`);
  const [language] = tag.split('-');
  if (isKnownLanguage(language)) return;
  const level = cx.setting('icu_validation_level').toUpperCase().replace(/\d$/, '');
  const message = `ICU locale "${tag}" has unknown language "${language}"`;
  const hint =
    'To disable ICU locale validation, set the parameter "icu_validation_level" to "disabled".';
  if (level === 'ERROR') throw sqlError('invalid_parameter_value', message, { hint });
  if (level !== 'DISABLED')
    cx.report(notice(level as Severity, message, { hint }, 'invalid_parameter_value'));
}

/** No collation version is recorded, so none can be out of date. */
export function refreshCollation(cx: ExecutionContext, node: AlterCollationStmt): string {
  const collation = cx.catalog.get('collation', resolveCollation(cx, stringsOf(node.collname)));
  if (collation.provider === 'default') {
    throw sqlError('internal_error', 'cannot refresh version of default collation', {
      hint: 'Use ALTER DATABASE ... REFRESH COLLATION VERSION instead.',
    });
  }
  requireOwner(cx, collation);
  notify(cx, 'version has not changed');
  return 'ALTER COLLATION';
}

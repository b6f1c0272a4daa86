/* Which default collation CREATE DATABASE gives. A locale of `undefined` is code-point order. */
import { sqlError, unsupported } from '../errors/sql-error.js';
import { CODE_POINT_LOCALES, localeProblem, localeTag } from '../types/locales.js';

/** `option` gives the statement's options by name, and `inherited` is the template's locale. */
export function chosenLocale(
  option: (name: string) => string | undefined,
  inherited: string | undefined,
): string | undefined {
  const provider = option('locale_provider')?.toLowerCase();
  const isIcu = provider === undefined ? inherited !== undefined : provider === 'icu';
  const name = option('icu_locale') ?? option('locale');
  if (!isIcu) {
    if (option('icu_locale') !== undefined)
      throw sqlError(
        'invalid_object_definition',
        'ICU locale cannot be specified unless locale provider is ICU',
      );
    if (name !== undefined && !CODE_POINT_LOCALES.test(name))
      throw unsupported(`CREATE DATABASE with LOCALE ${name}`);
    return undefined;
  }
  if (option('builtin_locale') !== undefined)
    throw sqlError(
      'invalid_object_definition',
      'BUILTIN_LOCALE cannot be specified unless locale provider is builtin',
    );
  if (name === undefined) {
    if (inherited !== undefined) return inherited;
    throw sqlError('invalid_parameter_value', 'LOCALE or ICU_LOCALE must be specified');
  }
  const problem = localeProblem(name);
  if (problem)
    throw sqlError('invalid_parameter_value', `invalid ICU locale "${name}"`, { detail: problem });
  return localeTag(name);
}

/** A copy of a database has its indexes, and so must sort as it does. */
export function requireTemplateLocale(
  locale: string | undefined,
  inherited: string | undefined,
  provider = 'builtin',
): void {
  if (locale === inherited) return;
  if (locale !== undefined && inherited !== undefined)
    throw sqlError(
      'invalid_parameter_value',
      `new ICU locale (${locale}) is incompatible with the ICU locale of the template database (${inherited})`,
      {
        hint: 'Use the same ICU locale as in the template database, or use template0 as template.',
      },
    );
  const [own, other] = locale === undefined ? [provider.toLowerCase(), 'icu'] : ['icu', 'builtin'];
  throw sqlError(
    'invalid_parameter_value',
    `new locale provider (${own}) does not match locale provider of the template database (${other})`,
    {
      hint: 'Use the same locale provider as in the template database, or use template0 as template.',
    },
  );
}

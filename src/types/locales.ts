/* The names that a database's locale may be given by. */

/** The names of code-point order, which is what a database has unless it is given a locale. */
export const CODE_POINT_LOCALES = /^(c|posix|c\.utf-?8)$/i;

/** The keywords of a tag's `-u-` extension that `Intl.Collator` obeys. */
const KEYWORDS =
  /^(-(co-[a-z]{3,}|kn(-false)?|kf-[a-z]{3,}|ka-(shifted|noignore)|ks-level[123]))+$/;

export function isKnownLanguage(language: string): boolean {
  const names = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  return language === 'und' || names.of(language) !== undefined;
}

/** The settings that may follow `@` in ICU's older form of name, as a tag's keywords. */
const OLDER_KEYWORDS: ReadonlyMap<string, string> = new Map([
  ['collation=phonebook', 'co-phonebk'],
  ['collation=pinyin', 'co-pinyin'],
  ['collation=stroke', 'co-stroke'],
  ['collation=traditional', 'co-trad'],
  ['colalternate=shifted', 'ka-shifted'],
  ['colcasefirst=lower', 'kf-lower'],
  ['colcasefirst=upper', 'kf-upper'],
  ['colnumeric=yes', 'kn'],
  ['colstrength=primary', 'ks-level1'],
  ['colstrength=secondary', 'ks-level2'],
  ['colstrength=tertiary', 'ks-level3'],
]);

/** The BCP 47 tag for a name such as `en_US.UTF-8` or `de@collation=phonebook`, if it has one. */
export function canonicalTag(name: string): string | undefined {
  const [base, ...settings] = name.split(/[@;]/);
  const keywords = settings.map((setting) => OLDER_KEYWORDS.get(setting.toLowerCase()));
  if (keywords.includes(undefined)) return undefined;
  const language = base.replace(/\.utf-?8$/i, '').replaceAll('_', '-');
  const tag = keywords.length > 0 ? [language || 'und', 'u', ...keywords].join('-') : language;
  try {
    return Intl.getCanonicalLocales(tag)[0];
  } catch {
    return undefined;
  }
}

/** A sentence that says why a database cannot have this locale, or `undefined` if it can. */
export function localeProblem(name: string): string | undefined {
  if (CODE_POINT_LOCALES.test(name)) return undefined;
  const tag = canonicalTag(name);
  if (tag === undefined || !isKnownLanguage(tag.split('-')[0]))
    return `"${name}" is not an ICU locale that pgplume knows. Use a name such as en-US, de_DE.UTF-8 or C.`;
  const keywords = /-u(-.*)/.exec(tag)?.[1];
  if (keywords !== undefined && !KEYWORDS.test(keywords))
    return `"${name}" has a keyword other than co, ka, kf, kn and ks-level1 to ks-level3.`;
  return undefined;
}

/**
 * The BCP 47 tag for a name that has no `localeProblem`, such as `en-US` for `en_US.UTF-8`.
 * `undefined` stands for code-point order.
 */
export function localeTag(name: string | undefined): string | undefined {
  return name === undefined || CODE_POINT_LOCALES.test(name) ? undefined : canonicalTag(name);
}

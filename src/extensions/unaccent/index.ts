import { fn, type ExtensionDeclaration } from '../../builtins/declare.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';

/** Characters whose plain form Unicode's decompositions do not give, each followed by that form. */
const SPELLINGS = `¡! ©(C) «<< \u00ad- ®(R) ±+/- µμ »>> ¿? ÆAE ÐD ×* ØO ÞTH ßss æae ðd ÷/ øo þth ĐD đd ĦH ħh ıi ĸq ĿL ŀl ŁL łl
  ŉ'n ŊN ŋn ŒOE œoe ŦT ŧt ƀb ƁB ƂB ƃb ƇC ƈc ƉD ƊD ƋD ƌd ƐE ƑF ƒf ƓG ƕhv ƖI ƗI ƘK ƙk ƚl ƝN ƞn ƢOI ƣoi ƤP ƥp ƫt ƬT ƭt ƮT
  ƲV ƳY ƴy ƵZ ƶz ǤG ǥg ȡd ȤZ ȥz ȴl ȵn ȶt ȷj ȸdb ȹqp ȺA ȻC ȼc ȽL ȾT ȿs ɀz ɃB ɄU ɆE ɇe ɈJ ɉj ɌR ɍr ɎY ɏy ʹ' ʺ" ʻ' ʼ' ʽ'
  ϓϓ ϔϔ ЁЕ ёе ẚa ẛẛ ẜs ẝs ẞSS ỺLL ỻll ỼV ỽv ỾY ỿy ‐- ‑- ‒- –- —- ―- ‖|| ‘' ’' ‚, ‛' “" ”" „,, ‟" ′' ″" ‹< ›> ⁄/ ⁅[ ⁆] ⁎* ₠CE
  ₢Cr ₣Fr. ₤L. ₧Pts ₹Rs ₺TL ℃°C ℉°F ℗(P) ℘P ℞Rx ℠℠ ™™ −- ∕/ ∖\\ ∣| ∥|| ≪<< ≫>> ⦅(( ⦆)) 、, 。. 〇0 〈< 〉> 《<< 》>>
  〔[ 〕] 〘[ 〙] 〚[ 〛] 〝" 〞" ｟(( ｠)) ｡. ､, ￩<- ￫->`;

/**
 * Phonetic letters, squared units, presentation forms and mathematical alphabets, for which we have
 * no rules.
 */
const RARE =
  /[\u0250-\u02ff\u1d00-\u1dbf\u2c60-\u2c7f\u3371-\u33df\ua730-\ua7ff\ufe10-\ufe19\ufe30-\ufe6b\u{1d400}-\u{1f129}]/u;
const ACCENTS = /[\u0300-\u0362\u20dd-\u20e0\u20e2-\u20e4]/g;

let spellings: Map<string, string> | undefined;

function plainForm(character: string): string {
  spellings ??= new Map(SPELLINGS.split(/\s+/).map((entry) => [entry[0], entry.slice(1)]));
  const spelling = spellings.get(character);
  if (spelling) return spelling;
  const decomposed = character.normalize('NFKD').replace(ACCENTS, '');
  if (RARE.test(character) && (character.length === 1 || decomposed !== character)) {
    throw unsupported(`unaccent of "${character}"`);
  }
  if (/^\d+⁄/.test(decomposed)) return ` ${decomposed.replace('⁄', '/')}`;
  const isSpelledOut =
    /[\p{L}\p{Nl}\u0300-\u0362\u20dd-\u20e4\u2024-\u2026\u203c\u2047-\u2049\u2100-\u214f\u2474-\u24b5\u2a74-\u2a76\uff01-\uff5e]/u.test(
      character,
    );
  return isSpelledOut && /^([!-~]*|[Α-ω])$/.test(decomposed) ? decomposed : character;
}

function unaccent(text: string): string {
  return text.replace(/\P{ASCII}/gu, plainForm);
}

function unaccentWith(dictionary: string, text: string): string {
  if (/^(\w+\.)?unaccent$/.test(dictionary)) return unaccent(text);
  if (/^simple$|_stem$/.test(dictionary)) throw unsupported('text search');
  throw sqlError('undefined_object', `text search dictionary "${dictionary}" does not exist`);
}

const EXTENSION: ExtensionDeclaration = {
  version: '1.1',
  comment: 'text search dictionary that removes accents',
  family: () => [
    fn('unaccent(text) text stable', unaccent),
    fn('unaccent(regdictionary, text) text stable', unaccentWith),
    // PostgreSQL has no such overload, but dumps that pgplume has written call it.
    fn('unaccent(name, text) text stable', unaccentWith),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}

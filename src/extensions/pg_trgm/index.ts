import type { Context } from '../../builtins/context.js';
import {
  contextual,
  fn,
  operator,
  type Declarations,
  type ExtensionDeclaration,
} from '../../builtins/declare.js';
import type { ExtensionClass } from '../../catalog/objects.js';
import { pace } from '../../errors/pacing.js';
import { formatFloat4 } from '../../types/float/text.js';
import { byTerms, type TermUse } from '../../types/indexing.js';
import { ArrayValue } from '../../types/value.js';
import { matchingLike, matchingRegex, resembling, trigramTerms } from './searches.js';
import { trigramsOf } from './trigrams.js';

type Measure = (a: string, b: string) => number;

function overlap(shared: number, firstSize: number, secondSize: number): number {
  return shared === 0 ? 0 : Math.fround(shared / (firstSize + secondSize - shared));
}

function similarity(a: string, b: string): number {
  const first = new Set(trigramsOf(a));
  const second = new Set(trigramsOf(b));
  return overlap(
    [...first].filter((trigram) => second.has(trigram)).length,
    first.size,
    second.size,
  );
}

/**
 * The best similarity of `a` to a stretch of `b`. As in PostgreSQL, the start of the stretch never
 * moves back.
 */
function stretchSimilarity(wholeWords: boolean): Measure {
  return (a, b) => {
    const sought = new Set(trigramsOf(a));
    const trigrams = trigramsOf(b);
    let best = 0;
    let earliest = 0;
    trigrams.forEach((last, end) => {
      if (!(wholeWords ? last.endsWith(' ') : sought.has(last))) return;
      pace(end - earliest);
      const seen = new Set<string>();
      let shared = 0;
      let bestHere = { start: end, score: 0 };
      for (let start = end; start >= earliest; start--) {
        const trigram = trigrams[start];
        if (sought.has(trigram) && !seen.has(trigram)) shared++;
        seen.add(trigram);
        const score = overlap(shared, sought.size, seen.size);
        if (score >= bestHere.score && (!wholeWords || trigram.startsWith('  ')))
          bestHere = { start, score };
      }
      earliest = bestHere.start;
      best = Math.max(best, bestHere.score);
    });
    return best;
  };
}

const DEFAULT_THRESHOLDS = { similarity: 0.3, word_similarity: 0.6, strict_word_similarity: 0.5 };
type MeasureName = keyof typeof DEFAULT_THRESHOLDS;

function threshold(cx: Context, name: MeasureName): number {
  return Number(cx.settings.find(`pg_trgm.${name}_threshold`) || DEFAULT_THRESHOLDS[name]);
}

function setLimit(cx: Context, value: number): number {
  cx.settings.set('pg_trgm.similarity_threshold', formatFloat4(value), 'session');
  return value;
}

function operators(
  name: MeasureName,
  measure: Measure,
  [isSimilar, distance]: string[],
  suffixes: string[],
): Declarations {
  return [
    operator(
      isSimilar,
      `${name}_${suffixes[0]}(text, text) bool stable`,
      contextual((cx, a: string, b: string) => measure(a, b) >= threshold(cx, name)),
    ),
    operator(distance, `${name}_${suffixes[1]}(text, text) float4`, (a: string, b: string) =>
      Math.fround(1 - measure(a, b)),
    ),
  ];
}

function oneSided(
  name: MeasureName,
  measure: Measure,
  symbols: string[],
  mirrored: string[],
): Declarations {
  return [
    fn(`${name}(text, text) float4`, measure),
    operators(name, measure, symbols, ['op', 'dist_op']),
    operators(name, (a, b) => measure(b, a), mirrored, ['commutator_op', 'dist_commutator_op']),
  ];
}

function byResemblance(operand: 0 | 1, name: MeasureName): TermUse {
  return byTerms(operand, (text: string, env) => resembling(text, threshold(env as Context, name)));
}

const TERMS: ExtensionClass['terms'] = {
  of: trigramTerms,
  uses: new Map([
    ['textlike', [byTerms(0, matchingLike)]],
    ['texticlike', [byTerms(0, matchingLike)]],
    ['textregexeq', [byTerms(0, matchingRegex)]],
    ['texticregexeq', [byTerms(0, matchingRegex)]],
    ['similarity_op', [byResemblance(0, 'similarity'), byResemblance(1, 'similarity')]],
    ['word_similarity_op', [byResemblance(1, 'word_similarity')]],
    ['word_similarity_commutator_op', [byResemblance(0, 'word_similarity')]],
    ['strict_word_similarity_op', [byResemblance(1, 'strict_word_similarity')]],
    ['strict_word_similarity_commutator_op', [byResemblance(0, 'strict_word_similarity')]],
  ]),
};

const EXTENSION: ExtensionDeclaration = {
  version: '1.6',
  comment: 'text similarity measurement and index searching based on trigrams',
  indexSupport: {
    operatorClasses: [
      { name: 'gist_trgm_ops', method: 'gist', type: 'text', hasSignature: true, terms: TERMS },
      { name: 'gin_trgm_ops', method: 'gin', type: 'text', terms: TERMS },
    ],
  },
  family: () => [
    fn('show_trgm(text) _text', (text: string) =>
      ArrayValue.of([...new Set(trigramsOf(text))].sort()),
    ),
    fn('similarity(text, text) float4', similarity),
    operators('similarity', similarity, ['%', '<->'], ['op', 'dist']),
    oneSided('word_similarity', stretchSimilarity(false), ['<%', '<<->'], ['%>', '<->>']),
    oneSided('strict_word_similarity', stretchSimilarity(true), ['<<%', '<<<->'], ['%>>', '<->>>']),
    fn(
      'show_limit() float4 stable',
      contextual((cx) => Math.fround(threshold(cx, 'similarity'))),
    ),
    fn('set_limit(float4) float4 volatile', contextual(setLimit)),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}

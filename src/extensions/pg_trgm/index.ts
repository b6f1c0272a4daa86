import type { Context } from '../../builtins/context.js';
import {
  contextual,
  fn,
  operator,
  type Declarations,
  type ExtensionDeclaration,
} from '../../builtins/declare.js';
import { formatFloat4 } from '../../types/float/text.js';
import { ArrayValue } from '../../types/value.js';

type Measure = (a: string, b: string) => number;

/**
 * A text's trigrams, in order. Words are runs of letters and digits, as the C locale knows them.
 */
function trigramsOf(text: string): string[] {
  return (text.match(/[a-zA-Z\d]+/g) ?? []).flatMap((word) => {
    const padded = `  ${word.toLowerCase()} `;
    return Array.from({ length: word.length + 1 }, (_, i) => padded.slice(i, i + 3));
  });
}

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

function threshold(cx: Context, name: string, fallback: number): number {
  return Number(cx.settings.find(`pg_trgm.${name}_threshold`) || fallback);
}

function setLimit(cx: Context, value: number): number {
  cx.settings.set('pg_trgm.similarity_threshold', formatFloat4(value), 'session');
  return value;
}

function operators(
  name: string,
  measure: Measure,
  fallback: number,
  [isSimilar, distance]: string[],
  suffixes: string[],
): Declarations {
  return [
    operator(
      isSimilar,
      `${name}_${suffixes[0]}(text, text) bool stable`,
      contextual((cx, a: string, b: string) => measure(a, b) >= threshold(cx, name, fallback)),
    ),
    operator(distance, `${name}_${suffixes[1]}(text, text) float4`, (a: string, b: string) =>
      Math.fround(1 - measure(a, b)),
    ),
  ];
}

function oneSided(
  name: string,
  measure: Measure,
  fallback: number,
  symbols: string[],
  mirrored: string[],
): Declarations {
  return [
    fn(`${name}(text, text) float4`, measure),
    operators(name, measure, fallback, symbols, ['op', 'dist_op']),
    operators(name, (a, b) => measure(b, a), fallback, mirrored, [
      'commutator_op',
      'dist_commutator_op',
    ]),
  ];
}

const EXTENSION: ExtensionDeclaration = {
  version: '1.6',
  comment: 'text similarity measurement and index searching based on trigrams',
  indexSupport: {
    operatorClasses: [
      { name: 'gist_trgm_ops', method: 'gist', type: 'text', hasSignature: true },
      { name: 'gin_trgm_ops', method: 'gin', type: 'text' },
    ],
  },
  family: () => [
    fn('show_trgm(text) _text', (text: string) =>
      ArrayValue.of([...new Set(trigramsOf(text))].sort()),
    ),
    fn('similarity(text, text) float4', similarity),
    operators('similarity', similarity, 0.3, ['%', '<->'], ['op', 'dist']),
    oneSided('word_similarity', stretchSimilarity(false), 0.6, ['<%', '<<->'], ['%>', '<->>']),
    oneSided(
      'strict_word_similarity',
      stretchSimilarity(true),
      0.5,
      ['<<%', '<<<->'],
      ['%>>', '<->>>'],
    ),
    fn(
      'show_limit() float4 stable',
      contextual((cx) => Math.fround(threshold(cx, 'similarity', 0.3))),
    ),
    fn('set_limit(float4) float4 volatile', contextual(setLimit)),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}

import { formatFloat4 } from '../../types/float/text.js';
import { ArrayValue } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, operator, type ExtensionDeclaration } from '../declare.js';
import { refused } from './pgcrypto.js';

const THRESHOLD = 'pg_trgm.similarity_threshold';

/** Words are runs of letters and digits, as the C locale knows them. */
function trigramsOf(text: string): Set<string> {
  const trigrams = new Set<string>();
  for (const word of text.match(/[a-zA-Z\d]+/g) ?? []) {
    const padded = `  ${word.toLowerCase()} `;
    for (let i = 3; i <= padded.length; i++) trigrams.add(padded.slice(i - 3, i));
  }
  return trigrams;
}

function similarity(a: string, b: string): number {
  const [first, second] = [trigramsOf(a), trigramsOf(b)];
  const shared = [...first].filter((trigram) => second.has(trigram)).length;
  return shared === 0 ? 0 : Math.fround(shared / (first.size + second.size - shared));
}

function threshold(cx: Context): number {
  return Number(cx.settings.find(THRESHOLD) || 0.3);
}

function setThreshold(cx: Context, value: number): number {
  cx.settings.set(THRESHOLD, formatFloat4(value), 'session');
  return value;
}

export const PG_TRGM: ExtensionDeclaration = {
  name: 'pg_trgm',
  version: '1.6',
  comment: 'text similarity measurement and index searching based on trigrams',
  types: [],
  family: () => [
    fn('show_trgm(text) _text', (text: string) => ArrayValue.of([...trigramsOf(text)].sort())),
    fn('similarity(text, text) float4', similarity),
    operator(
      '%',
      'similarity_op(text, text) bool stable',
      contextual((cx, a: string, b: string) => similarity(a, b) >= threshold(cx)),
    ),
    operator('<->', 'similarity_dist(text, text) float4', (a: string, b: string) => Math.fround(1 - similarity(a, b))),
    fn(
      'show_limit() float4 stable',
      contextual((cx) => Math.fround(threshold(cx))),
    ),
    fn('set_limit(float4) float4 volatile', contextual(setThreshold)),
    refused('pg_trgm', ['word_similarity(text, text) float4', 'strict_word_similarity(text, text) float4']),
  ],
};

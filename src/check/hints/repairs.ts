import type { SourceRange } from '../../languages/plpgsql/ast.js';
import { tokensOf } from '../../scripts/tokens.js';
import type { Token } from '../../syntax/scanner.js';
import type { Rule } from '../rules.js';

/** A guess at what a body should have said. It is believed only if the parser then gets further. */
export interface Repair {
  readonly rule: Rule;
  readonly hint: string;
  /** What to point at. */
  readonly shown: SourceRange;
  readonly edits: readonly (SourceRange & { readonly text: string })[];
}

const RESPELLINGS = new Map(
  Object.entries({
    endif: 'END IF',
    end_if: 'END IF',
    fi: 'END IF',
    endloop: 'END LOOP',
    end_loop: 'END LOOP',
    endfor: 'END LOOP',
    endwhile: 'END LOOP',
    'end while': 'END LOOP',
    'end for': 'END LOOP',
    'end foreach': 'END LOOP',
    endcase: 'END CASE',
    elif: 'ELSIF',
    elsf: 'ELSIF',
    else_if: 'ELSIF',
    break: 'EXIT',
    leave: 'EXIT',
    iterate: 'CONTINUE',
    do: 'LOOP',
    returns: 'RETURN',
  }),
);

const MOST_ATTEMPTS = 300;
/** How many statements before the one where parsing failed may hold the cause. */
const STATEMENTS_BACK = 2;

/** `failureOf` parses a text and gives the offset of its error, or Infinity if it has none. */
export function findRepair(
  source: string,
  failureOf: (text: string) => number,
): Repair | undefined {
  const failure = failureOf(source);
  if (failure === Infinity) return undefined;
  const tokens = tokensOf(source);
  const later = tokens.filter(({ value, start }) => value === ';' && start >= failure);
  // If the body has a second mistake, it is enough to get well clear of the first.
  const clear = later.at(STATEMENTS_BACK)?.start ?? Infinity;
  let partial: Repair | undefined;
  let attempts = 0;
  for (const repair of candidates(source, tokens, failure)) {
    const repaired = repair.edits.reduceRight(
      (text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end),
      source,
    );
    const reached = failureOf(repaired) - (repaired.length - source.length);
    if (reached === Infinity) return repair;
    if (reached >= clear) partial ??= repair;
    attempts++;
    if (attempts === MOST_ATTEMPTS) break;
  }
  return partial;
}

/** The repairs that are worth trying, the likeliest first. */
function* candidates(source: string, tokens: readonly Token[], failure: number): Generator<Repair> {
  const startsLine = (i: number): boolean =>
    i === 0 || source.slice(tokens[i - 1].end, tokens[i].start).includes('\n');
  yield* respellings(tokens);
  yield* elseIfs(tokens, startsLine);
  const before = [...tokens.keys()].filter((i) => tokens[i].start <= failure).reverse();
  const earliest =
    before
      .slice(1)
      .filter((i) => tokens[i].value === ';')
      .at(STATEMENTS_BACK) ?? 0;
  const near = before.filter((i) => i >= earliest);
  for (const i of near.filter(startsLine)) yield* insertions(tokens, i);
  for (const i of near.filter((each) => !startsLine(each))) yield* insertions(tokens, i);
  for (const i of before.filter((each) => each < earliest && startsLine(each)))
    yield* insertions(tokens, i);
  const last = tokens.at(-1);
  if (last)
    yield missing(
      { start: last.end, end: last.end, text: ' END' },
      last,
      'Close the block with END.',
    );
}

function* respellings(tokens: readonly Token[]): Generator<Repair> {
  const found = tokens.flatMap(({ kind, value, start, end }, i) => {
    const pair = RESPELLINGS.get(`${value} ${tokens[i + 1]?.value}`);
    const text = kind === 'word' ? (pair ?? RESPELLINGS.get(value)) : undefined;
    return text === undefined ? [] : [{ start, end: pair ? tokens[i + 1].end : end, text }];
  });
  for (const edits of [...found.map((edit) => [edit]), ...(found.length > 1 ? [found] : [])])
    yield {
      rule: 'misspelled-keyword',
      hint: `In PL/pgSQL this is written ${edits[0].text}.`,
      shown: edits[0],
      edits,
    };
}

function* elseIfs(tokens: readonly Token[], startsLine: (i: number) => boolean): Generator<Repair> {
  const isWord = (i: number, word: string): boolean =>
    tokens[i]?.kind === 'word' && tokens[i].value === word;
  const found = [...tokens.keys()].filter((i) => isWord(i, 'else') && isWord(i + 1, 'if'));
  const onOneLine = found.filter((i) => !startsLine(i + 1));
  const choices = [onOneLine, ...onOneLine.map((i) => [i]), found, ...found.map((i) => [i])];
  for (const chosen of choices.filter(({ length }) => length > 0)) {
    const edits = chosen.map((i) => ({
      start: tokens[i].start,
      end: tokens[i + 1].end,
      text: 'ELSIF',
    }));
    yield {
      rule: 'else-if',
      hint: 'ELSE IF opens a second IF, which needs its own END IF. Write ELSIF.',
      shown: edits[0],
      edits,
    };
  }
}

function* insertions(tokens: readonly Token[], i: number): Generator<Repair> {
  const [previous, next] = [tokens[i - 1], tokens[i]];
  const insert = (text: string): Repair['edits'][number] => ({
    start: next.start,
    end: next.start,
    text: `${text} `,
  });
  if (!previous || [';', 'declare', '>>'].includes(previous.value)) {
    yield missing(insert('BEGIN'), next, 'Write BEGIN before the first statement.');
    if (next.value !== 'end' && next.value !== 'exception') return;
    for (const noun of ['IF', 'LOOP', 'CASE'])
      yield missing(
        insert(`END ${noun};`),
        next,
        `An earlier ${noun} is still open. Close it with END ${noun};`,
      );
    return;
  }
  const hint = 'End the statement with a semicolon here.';
  yield { rule: 'missing-semicolon', hint, shown: previous, edits: [insert(';')] };
  yield missing(insert('THEN'), previous, 'Write THEN after the condition.');
  yield missing(insert('LOOP'), previous, 'Write LOOP here.');
  if (previous.value === 'end') yield missing(insert('IF'), previous, 'Close an IF with END IF.');
}

function missing(edit: Repair['edits'][number], shown: SourceRange, hint: string): Repair {
  return { rule: 'missing-keyword', hint, shown, edits: [edit] };
}

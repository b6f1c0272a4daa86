import { counted } from '../check/findings.js';
import type { Diagnostic } from '../scripts/diagnostics.js';
import { runScripts } from '../scripts/index.js';
import { wholePlace } from '../scripts/places.js';
import { findSources } from '../scripts/sources.js';
import { Engine } from '../session/engine.js';
import { Session } from '../session/session.js';
import { loadParser } from '../syntax/parser.js';
import { differenceOf } from '../testing/compare/differences.js';
import { maskedDiagnostic, withoutPasswords } from '../testing/compare/passwords.js';
import { Recording, type Step } from '../testing/compare/recording.js';
import { destinationOf } from '../testing/connecting/destination.js';
import { HeldBack } from '../testing/server/confined-session.js';
import { resend, type Scratch } from '../testing/server/server.js';
import { EXIT } from './exit-status.js';
import { localHost, scriptOptions } from './load.js';
import { formatDiagnostic } from './print/diagnostics.js';
import { stderr, stdout, type Output } from './print/terminal.js';
import { refuseUrls, usingServer } from './remote.js';
import type { ScriptFlags } from './script-flags.js';

export interface CompareFlags extends ScriptFlags {
  readonly url: string;
}

const LONGEST_ANSWER = 400;

export async function compare(paths: readonly string[], flags: CompareFlags): Promise<number> {
  refuseUrls(paths);
  const destination = destinationOf(flags.url);
  const options = scriptOptions(flags);
  const sources = findSources(paths, options);
  await loadParser();
  const session = new Session(new Engine(localHost(flags)));
  const recording = new Recording();
  runScripts(session, sources, recording, { ...options, keepGoing: true, explain: undefined });
  if (recording.scriptFailure) {
    show(stderr, recording.scriptFailure);
    return recording.hasUnreadableFile ? EXIT.unreadable : EXIT.failed;
  }
  const typeName = (oid: number): string =>
    session.cx.catalog.find('type', oid) ? session.cx.typeName(oid) : `type ${oid}`;
  return usingServer(destination, flags, async (server) =>
    replay(await server.createScratch(), recording.steps, typeName),
  );
}

async function replay(
  scratch: Scratch,
  steps: readonly Step[],
  typeName: (oid: number) => string,
): Promise<number> {
  let compared = 0;
  let differences = 0;
  for (const step of steps) {
    const { statement, answer } = step;
    stderr.status(`${compared} of ${steps.length} statements compared`);
    const theirs = await resend(scratch, step);
    if (theirs instanceof HeldBack) {
      show(stderr, { ...theirs, severity: 'warning', place: wholePlace(statement) });
      continue;
    }
    compared++;
    const difference = differenceOf(statement.text, answer, theirs, typeName);
    if (!difference) continue;
    differences++;
    const trace = [
      `pgplume:    ${abridged(difference.ours)}`,
      `PostgreSQL: ${abridged(difference.theirs)}`,
    ];
    show(stdout, {
      severity: 'error',
      code: 'difference',
      message: `the answers differ in ${difference.subject}`,
      place: wholePlace(statement),
      trace,
    });
  }
  const outcome = differences === 0 ? 'no differences' : counted(differences, 'difference');
  stdout.write(`Compared ${counted(compared, 'statement')}: ${outcome}.\n`);
  return differences === 0 ? EXIT.ok : EXIT.failed;
}

/** Masks first, since a password that is cut short would no longer be recognised. */
function abridged(answer: string): string {
  const text = withoutPasswords(answer);
  return text.length > LONGEST_ANSWER ? `${text.slice(0, LONGEST_ANSWER)}...` : text;
}

function show(output: Output, diagnostic: Diagnostic): void {
  output.write(`${formatDiagnostic(maskedDiagnostic(diagnostic), output.colors)}\n`);
}

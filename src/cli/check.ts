import { version } from '../../package.json';
import { counted, severityOf } from '../check/findings.js';
import { asJson, asSarif } from '../check/formats.js';
import { checkSources, type CheckResult } from '../check/index.js';
import { findSources } from '../scripts/sources.js';
import { Engine } from '../session/engine.js';
import { Session } from '../session/session.js';
import { loadParser } from '../syntax/parser.js';
import { EXIT } from './exit-status.js';
import { localHost, scriptOptions } from './load.js';
import { formatDiagnostic } from './print/diagnostics.js';
import { stderr, stdout } from './print/terminal.js';
import type { ScriptFlags } from './script-flags.js';

export interface CheckFlags extends ScriptFlags {
  readonly format: 'text' | 'json' | 'sarif';
}

export async function check(paths: readonly string[], flags: CheckFlags): Promise<number> {
  const options = scriptOptions(flags);
  const sources = findSources(paths, options);
  await loadParser();
  const result = checkSources(new Session(new Engine(localHost(flags))), sources, options);
  const { findings, unreadable } = result;
  stderr.status('');
  for (const diagnostic of unreadable) stderr.write(formatDiagnostic(diagnostic, stderr.colors));
  if (flags.format === 'text') stdout.writeAll(asText(result));
  else stdout.write(flags.format === 'json' ? asJson(findings) : asSarif(findings, version));
  if (unreadable.length > 0) return EXIT.unreadable;
  return findings.some((finding) => severityOf(finding) === 'error') ? EXIT.failed : EXIT.ok;
}

function* asText({ findings, routines }: CheckResult): Generator<string> {
  for (const finding of findings)
    yield `${formatDiagnostic({ ...finding, severity: severityOf(finding), code: finding.rule }, stdout.colors)}\n`;
  const errors = findings.filter((finding) => severityOf(finding) === 'error').length;
  const outcome =
    findings.length === 0
      ? 'no mistakes found'
      : `${counted(errors, 'error')}, ${counted(findings.length - errors, 'warning')}`;
  yield `Checked ${counted(routines, 'routine')}: ${outcome}.\n`;
}

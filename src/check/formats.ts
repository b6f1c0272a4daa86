import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { severityOf, type Finding } from './findings.js';
import { RULES } from './rules.js';

export function asJson(findings: readonly Finding[]): string {
  const entries = findings.map((finding) => {
    const { place, rule, message, hint } = finding;
    return {
      file: place.file,
      line: place.line,
      column: place.column,
      severity: severityOf(finding),
      rule,
      message,
      hint,
    };
  });
  return `${JSON.stringify(entries, undefined, 2)}\n`;
}

/** SARIF 2.1.0, which code scanning services read. */
export function asSarif(findings: readonly Finding[], version: string): string {
  const rules = Object.entries(RULES).map(([id, [level, text]]) => ({
    id,
    shortDescription: { text },
    defaultConfiguration: { level },
  }));
  const results = findings.map((finding) => {
    const { file, line, column, endLine, endColumn } = finding.place;
    const region = { startLine: line, startColumn: column, endLine, endColumn };
    return {
      ruleId: finding.rule,
      ruleIndex: rules.findIndex(({ id }) => id === finding.rule),
      level: severityOf(finding),
      message: { text: `${finding.message}\n${finding.hint}` },
      locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
    };
  });
  const run = {
    tool: { driver: { name: 'pgplume', version, rules } },
    columnKind: 'unicodeCodePoints',
    results,
  };
  const log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [run],
  };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}

function uriOf(file: string): string {
  return isAbsolute(file)
    ? pathToFileURL(file).href
    : file.split(sep).map(encodeURIComponent).join('/');
}

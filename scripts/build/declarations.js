// Writes the types of the public API as one file. Each module's declarations are made from it
// alone, which is quick.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const ENTRY = join('src', 'library', 'node.ts');
const COVERAGE_MODEL = join('src', 'testing', 'coverage', 'model.ts');
const RELATIVE_LINK = /^(import|export) ([^;]*) from '(\.[^']*)\.js';\n/gm;

const modules = new Map();

function add(file) {
  if (modules.has(file)) return;
  if (dirname(file) !== dirname(ENTRY) && file !== COVERAGE_MODEL)
    throw new Error(`The public API uses a type from ${file}`);
  const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(file, 'utf8'), {
    fileName: file,
    compilerOptions: { target: 'ES2023', stripInternal: true, newLine: 'lf' },
  });
  if (diagnostics.length > 0)
    throw new Error(`${file}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText)}`);
  modules.set(file, '');
  const text = outputText.replace(RELATIVE_LINK, (_, keyword, names, path) => {
    add(join(dirname(file), `${path}.ts`));
    return keyword === 'export' && file === ENTRY ? `export ${names};\n` : '';
  });
  modules.set(file, file === ENTRY ? text : text.replace(/^export (\{\};\n)?/gm, ''));
}

add(ENTRY);
const declarations = [...modules.values()]
  .join('')
  .replace(
    /^( *).*import\('node:/gm,
    '$1// @ts-ignore -- A project for browsers has no types for Node.js.\n$&',
  );
const folder = process.argv[2];
writeFileSync(join(folder, 'index.d.cts'), declarations);
writeFileSync(join(folder, 'index.d.ts'), "export * from './index.cjs';\n");

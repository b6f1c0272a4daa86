// Opens a database from the given bundle and runs each statement. At the start, and after each
// statement, it notes which deferred modules have newly been evaluated, and prints those lists.
// V8's coverage tells: the bundler wraps each such module in a function named by its path.
import { Session } from 'node:inspector/promises';
import { pathToFileURL } from 'node:url';

const DEFERRED = /(?<=src\/extensions\/)[^/]+(?=\/)|@noble\/hashes(?=\/esm)/;

const [bundle, ...statements] = process.argv.slice(2);
const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true });

async function newlyEvaluated() {
  const { result } = await session.post('Profiler.takePreciseCoverage');
  const called = result
    .flatMap(({ functions }) => functions)
    .filter(({ ranges }) => ranges[0].count);
  return [
    ...new Set(called.flatMap(({ functionName }) => DEFERRED.exec(functionName) ?? [])),
  ].sort();
}

const library = await import(pathToFileURL(bundle));
const db = await (library.default ?? library).open();
const lists = [await newlyEvaluated()];
for (const sql of statements) {
  db.exec(sql);
  lists.push(await newlyEvaluated());
}
console.log(JSON.stringify(lists));

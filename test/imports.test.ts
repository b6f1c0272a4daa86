import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { describe, expect, test } from 'vitest';

/**
 * The rooms of src/ that may have import circles, with the most files that their circles may hold
 * in all. Lower a number when a circle is cut.
 */
const ALLOWED: Record<string, { files: number; reason: string }> = {
  deparse: { files: 6, reason: 'Expressions contain queries, and queries contain expressions.' },
  analyze: { files: 29, reason: 'Expressions contain queries, and queries contain expressions.' },
  plan: {
    files: 15,
    reason: 'Views and subqueries nest, both in rewriting and in planning.',
  },
  execute: {
    files: 24,
    reason: 'Expressions run subqueries, whose operators, indexes and domains have expressions.',
  },
  languages: { files: 4, reason: 'Blocks, loops and conditionals contain statements.' },
};

const SOURCE = new URL('../src/', import.meta.url);

/** An import or a re-export that loads its file, as `import type` does not. */
const VALUE_IMPORT = /^(?:import|export) (?!type )(?:[\w\s{},*$]+ from )?'(\.[^']*)\.js';/gm;

/** For each file or folder, those that it imports. */
type Graph = Map<string, string[]>;

function importsOf(file: string, text: string): string[] {
  return Array.from(text.matchAll(VALUE_IMPORT), ([, path]) =>
    posix.join(posix.dirname(file), `${path}.ts`),
  );
}

function readGraph(): Graph {
  const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => file.replaceAll('\\', '/'));
  return new Map(
    files.map((file) => [file, importsOf(file, readFileSync(new URL(file, SOURCE), 'utf8'))]),
  );
}

/** The strongly connected components that have several members, by Tarjan's algorithm. */
function circlesIn(graph: Graph): string[][] {
  const circles: string[][] = [];
  const stack: string[] = [];
  const seen = new Set<string>();
  /** Returns the lowest place on the stack that can be reached from `node`. */
  const visit = (node: string): number => {
    if (seen.has(node)) return stack.includes(node) ? stack.indexOf(node) : Infinity;
    seen.add(node);
    const place = stack.length;
    stack.push(node);
    const lowest = Math.min(place, ...(graph.get(node) ?? []).map(visit));
    if (lowest < place) return lowest;
    const component = stack.splice(place);
    if (component.length > 1) circles.push(component.sort());
    return Infinity;
  };
  for (const node of graph.keys()) visit(node);
  return circles;
}

/** The imports inside one room, with each of its subfolders taken as a whole. */
function partsOf(graph: Graph, room: string): Graph {
  const isInside = (file: string): boolean => file.startsWith(`${room}/`);
  const partOf = (file: string): string => file.split('/')[1];
  const parts: Graph = new Map();
  for (const [file, imported] of graph) {
    if (!isInside(file)) continue;
    const earlier = parts.get(partOf(file)) ?? [];
    parts.set(partOf(file), [...earlier, ...imported.filter(isInside).map(partOf)]);
  }
  return parts;
}

describe('import circles', () => {
  const graph = readGraph();

  test('are found through imports and re-exports, but not through types', () => {
    const sample = {
      'a/one.ts': "import {\n  two,\n  type Two,\n} from './two.js';",
      'a/two.ts': "export * from '../b/three.js';\nimport { four } from '../b/four.js';",
      'b/three.ts': "import '../a/one.js';",
      'b/four.ts': "import type { One } from '../a/one.js';",
    };
    const imports: Graph = new Map(
      Object.entries(sample).map(([file, text]) => [file, importsOf(file, text)]),
    );
    expect(circlesIn(imports)).toEqual([['a/one.ts', 'a/two.ts', 'b/three.ts']]);
  });

  test('are looked for in imports that all lead to files', () => {
    const imported = [...graph.values()].flat();
    expect(imported.length).toBeGreaterThan(graph.size);
    expect(imported.filter((file) => !graph.has(file))).toEqual([]);
  });

  test('stay within what each room is allowed', () => {
    const roomOf = (file: string): string => file.split('/')[0];
    const circles = circlesIn(graph);
    const excessive = circles.filter(([first]) => {
      const room = roomOf(first);
      const entangled = circles.flat().filter((file) => roomOf(file) === room);
      return entangled.length > (ALLOWED[room]?.files ?? 0);
    });
    expect(excessive).toEqual([]);
  });

  test('do not join the subfolders of commands, whose order its index.ts states', () => {
    expect(circlesIn(partsOf(graph, 'commands'))).toEqual([]);
  });
});

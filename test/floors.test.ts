import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

/** From the ground up, as docs/architecture.md draws them. A folder imports only from those in earlier rows. */
const FLOORS = [
  ['errors.ts'],
  ['kernels', 'runtime'],
  ['column', 'store'],
  ['text'],
  ['convert'],
  ['codec'],
  ['info'],
  ['index'],
  ['archive'],
  ['reader/table', 'writer'],
  ['reader/query'],
  ['formats', 'sql'],
  ['transform', 'update', 'check'],
  ['diff'],
  ['import', 'export'],
  ['analysis', 'spark', 'connectors/duckdb', 'connectors/neo4j'],
  ['graphar.ts', 'analysis.ts', 'spark.ts', 'duckdb.ts', 'neo4j.ts', 's3.ts', 'worker.ts'],
  ['cli'],
];

/** A folder is entered through its index.ts. These files are entries too, because they load something heavy. */
const ENTRIES = [
  'analysis/ranks.ts',
  'analysis/sample/plan.ts',
  'analysis/sample/write-samples.ts',
  'analysis/stats.ts',
  'analysis/walks/shortest-path.ts',
  'convert/arrow/to-arrow.ts',
  'reader/query/readers.ts',
  'store/s3.ts',
];

const SOURCE = fileURLToPath(new URL('../src/', import.meta.url));
const files = readdirSync(SOURCE, { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'));

const folderOf = (path) => FLOORS.flat().find((folder) => path === folder || path.startsWith(`${folder}/`));
const floorOf = (path) => FLOORS.findIndex((folders) => folders.includes(folderOf(path)));
const isEntry = (path) => [folderOf(path), `${folderOf(path)}/index.ts`, ...ENTRIES].includes(path);

/** Type imports and dynamic imports count too. */
function importsOf(file) {
  const matches = readFileSync(SOURCE + file, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^']+)\.js'/g);
  return [...matches].map(([, path]) => posix.join(posix.dirname(file), `${path}.ts`));
}

const imports = new Map(files.map((file) => [file, importsOf(file)]));

function crossingsWhere(isWrong) {
  return [...imports].flatMap(([file, targets]) =>
    targets
      .filter((target) => folderOf(target) !== folderOf(file) && isWrong(file, target))
      .map((target) => `${file} imports ${target}`),
  );
}

/** The circles that a depth-first walk meets. */
function circlesIn(graph) {
  const [circles, done] = [[], new Set()];
  const visit = (node, trail) => {
    if (trail.includes(node)) circles.push([...trail.slice(trail.indexOf(node)), node].join(' > '));
    else if (!done.has(node)) {
      for (const next of graph.get(node) ?? []) visit(next, [...trail, node]);
      done.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
  return circles;
}

test('every file has a floor', () => {
  expect(files.length).toBeGreaterThan(100);
  expect(files.filter((file) => floorOf(file) < 0)).toEqual([]);
});

test('imports run only downward', () => {
  expect(crossingsWhere((file, target) => floorOf(target) >= floorOf(file))).toEqual([]);
});

test('a folder is entered only through its entry files', () => {
  expect(crossingsWhere((_, target) => !isEntry(target))).toEqual([]);
});

test('no files import each other in a circle', () => {
  expect(circlesIn(imports)).toEqual([]);
});

test('no subfolders import each other in a circle', () => {
  const isWithin = (inner, outer) => `${inner}/`.startsWith(`${outer}/`) || outer === '.';
  const folders = new Map();
  for (const [file, targets] of imports) {
    const from = posix.dirname(file);
    const others = targets.map(posix.dirname).filter((to) => !isWithin(to, from) && !isWithin(from, to));
    folders.set(from, new Set([...(folders.get(from) ?? []), ...others]));
  }
  expect(circlesIn(folders)).toEqual([]);
});

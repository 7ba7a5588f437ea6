// What the built files load before they do any work.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';

const DIST = new URL('../../dist/', import.meta.url);
const HEAVY = ['apache-arrow', 'parquet-wasm.js', 'zstd.js', 'orc.js', 'spark.js', 'neo4j.js'];

/** The names of the files and packages that importing a file loads. */
function loadedBy(file, skipped = [], seen = new Set()) {
  for (const [, path] of readFileSync(file, 'utf8').matchAll(
    /^(?:import|(?:import|export) .* from) "(.*)";$/gm,
  )) {
    if (skipped.includes(basename(path))) continue;
    const next = path.startsWith('.') ? new URL(path, file).href : path;
    if (!seen.has(next) && seen.add(next) && path.startsWith('.')) loadedBy(new URL(next), skipped, seen);
  }
  return [...seen].map((path) => basename(path));
}

/** What a file loads once it has followed the `import()` that comes after a word. */
function loadedFor(path, word) {
  const file = new URL(path, DIST);
  const [, late] = new RegExp(`\\b${word}\\b[^\\n]*import\\("(.*?)"`).exec(readFileSync(file, 'utf8'));
  return [...loadedBy(file), basename(late), ...loadedBy(new URL(late, file))];
}

test.each([
  ['cli/main.js', 'show'],
  ['graphar-worker.js', 'encodeChunk'],
  ['graphar-worker.js', 'sortBatch'],
])('%s loads nothing heavy for %s', (path, word) => {
  const loaded = loadedFor(path, word);
  expect(loaded).toContain('core.js');
  expect(loaded.filter((name) => HEAVY.includes(name))).toEqual([]);
});

test('the main entry loads Arrow, but no codec or connector', () => {
  expect(loadedBy(new URL('graphar.js', DIST)).filter((name) => HEAVY.includes(name))).toEqual([
    'apache-arrow',
  ]);
});

test.each(['graphar.js', 'analysis.js'])(
  '%s imports from Node only in the files that a browser replaces',
  (entry) => {
    const loaded = loadedBy(new URL(entry, DIST), ['platform.js', 'resolve.js']);
    expect(loaded).toContain('core.js');
    expect(loaded.filter((name) => name.startsWith('node:'))).toEqual([]);
  },
);

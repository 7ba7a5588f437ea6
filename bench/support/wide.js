// Vertices whose rows are kilobytes wide, so that one chunk of them is larger than a small memory budget.
import { closeSync, openSync, writeSync } from 'node:fs';
import { cached, SCALE } from './data.js';
import { randomBits } from './rmat.js';

export const DIMENSIONS = 768;
export const TEXT_BYTES = 10_000;

/** The number of rows shrinks with the usual graph. */
export const scaled = (rows) => Math.ceil(rows * 2 ** (SCALE - 20));

/** The paths of a vertex and an edge file: 100,000 embeddings of 768 numbers, as JSON lines. */
export function embeddingFiles() {
  const next = randomBits(5);
  const numbers = () => Array.from({ length: DIMENSIONS }, () => ((next() % 20_001) - 10_000) / 1e4);
  return wideFiles('embeddings.jsonl', scaled(100_000), '', (id) =>
    JSON.stringify({ id, value: numbers(), age: id % 100 }),
  );
}

/** The same for 230,000 texts of 10 KB, as CSV. */
export function textFiles() {
  const next = randomBits(6);
  const words = Array.from({ length: 4096 }, () => next().toString(36));
  const prose = Array.from({ length: 2 ** 22 }, () => words[next() % words.length]).join(' ');
  const text = (start) => prose.slice(start, start + TEXT_BYTES).trim();
  const line = (id) => `${id},${text(next() % (prose.length - TEXT_BYTES))},${id % 100}`;
  return wideFiles('texts.csv', scaled(230_000), 'id,value,age\n', line);
}

function wideFiles(name, count, header, vertexLine) {
  const edgeLine = (id) => `${id},${(7 * id + 1) % count},0.5`;
  return {
    vertices: cached(`scale-${SCALE}/wide/${name}`, (path) => writeLines(path, header, count, vertexLine)),
    edges: cached(`scale-${SCALE}/wide/edges-${count}.csv`, (path) =>
      writeLines(path, 'src,dst,weight\n', count, edgeLine),
    ),
  };
}

function writeLines(path, header, count, lineOf) {
  const file = openSync(path, 'w');
  writeSync(file, header);
  for (let id = 0; id < count; id++) writeSync(file, `${lineOf(id)}\n`);
  closeSync(file);
}

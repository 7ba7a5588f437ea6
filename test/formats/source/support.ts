import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openSource } from '../../../src/formats/open-source.js';
import { Context } from '../../../src/runtime/context.js';
import { force } from '../../../src/runtime/task.js';
import { columnsOf } from '../../support/columns.js';
import { tempFolder } from '../../support/temp.js';

/** A new folder with these files, by relative path. */
export function folderWith(files) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileWith(content, name = 'table.csv') {
  return join(folderWith({ [name]: content }), name);
}

export async function batchesOf(table) {
  const batches = [];
  for await (const piece of table.pieces()) batches.push(await force(piece));
  return batches;
}

/** Every column of a source, as inferred unless `types` states it. */
export async function askAll(source, { whole = false, types = {} } = {}) {
  const inferred = await source.inferTypes({ whole });
  return source.header.map((name, at) => ({
    at,
    name,
    type: types[name] ?? inferred[at].type,
    inferred: !types[name],
    stated: name in types,
  }));
}

/** All that a source gives and says. */
export async function readAll(location, { whole, types, store, ...options } = {}) {
  const warnings = [];
  const context = new Context({ threads: 1, onWarning: (text) => warnings.push(text) });
  onTestFinished(() => context.spill.close());
  const source = await openSource([location].flat(), options, context, store);
  const asked = await askAll(source, { whole, types });
  const batches = await batchesOf(source.read(asked));
  const linesOf = ({ lines, length }) =>
    typeof lines === 'number' ? Array.from({ length }, (_, row) => lines + row) : [...(lines ?? [])];
  return {
    source,
    batches,
    warnings,
    types: Object.fromEntries(asked.map(({ name, type }) => [name, type])),
    columns: columnsOf(batches),
    lines: batches.flatMap(linesOf),
    badRows: batches.flatMap(({ badRows = [] }) => badRows),
  };
}

export function readText(content, { name, ...options } = {}) {
  return readAll(fileWith(content, name), options);
}

export function day(text) {
  return Date.parse(text) / 86_400_000;
}

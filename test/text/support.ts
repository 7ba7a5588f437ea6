import fc from 'fast-check';
import { bytesSource } from '../../src/codec/codec.js';
import { dataTypes, valuesOfType } from '../support/arbitraries.js';
import { columnsOf } from '../support/columns.js';

export const bytesOf = (text) => new Uint8Array(Buffer.from(text));

/** `fieldsOf({ id: 'int64' })` */
export const fieldsOf = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));

/** The values of a chunk, given as text or bytes, by column name. */
export async function readChunk(codec, content, types, names = Object.keys(types), range = undefined) {
  const file = await codec.open(bytesSource(bytesOf(content)), fieldsOf(types));
  return columnsOf(await file.read(names, range));
}

export function linesOf({ lines, length }) {
  return typeof lines === 'number' ? Array.from({ length }, (_, row) => lines + row) : [...lines];
}

export function* chunksOf(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function collect(blocks) {
  const all = [];
  for await (const block of blocks) all.push(block);
  return all;
}

const names = fc.constantFrom(
  'a',
  'b',
  'a,b',
  'say "hi"',
  'back\\',
  'two\nlines',
  '#',
  '名',
  '__proto__',
  ' ',
);

/** Tables of any types, as `batch` takes them. */
export const tables = fc
  .tuple(
    fc.uniqueArray(fc.tuple(names, dataTypes), { minLength: 1, maxLength: 4, selector: ([name]) => name }),
    fc.nat(8),
  )
  .chain(([fields, rows]) =>
    fc.tuple(
      ...fields.map(([name, type]) =>
        fc
          .array(valuesOfType(type), { minLength: rows, maxLength: rows })
          .map((values) => [name, [type, values]]),
      ),
    ),
  )
  .map(Object.fromEntries);

/** One part of each column of such a table: 0 for the types, 1 for the values. */
export const partOf = (table, part) =>
  Object.fromEntries(Object.entries(table).map(([name, pair]) => [name, pair[part]]));

// One column as an Arrow IPC stream, the only way into parquet-wasm; apache-arrow would cost 100 ms to load.
import type { Column } from '../../column/index.js';
import { arrowBuffers, packValidity } from '../../convert/index.js';
import { joinBytes, totalLength } from '../../runtime/index.js';
import { scratch } from './wasm.js';

/** A FlatBuffers table, by field number. A slot holds a scalar, a table, or a vector of either kind. */
type FlatTable = readonly FlatSlot[];
type FlatSlot = undefined | number | FlatTable | { tables: FlatTable[] } | { pairs: [number, number][] };

const VERSION_5 = 4;
const [SCHEMA_MESSAGE, BATCH_MESSAGE] = [1, 3];
const INT32: [number, FlatTable] = [2, [32, 1]];
const INT64: [number, FlatTable] = [2, [64, 1]];

/** Physical types are enough here, because we write the file's schema ourselves. */
const TYPES: Record<Column['kind'], [number, FlatTable]> = {
  int32: INT32,
  date: INT32,
  time: INT32,
  int64: INT64,
  timestamp: INT64,
  float: [3, [1]],
  double: [3, [2]],
  binary: [4, []],
  string: [5, []],
  bool: [6, []],
  list: [12, []],
};

/** The result lies in scratch memory, so it must be used before the next `await`. */
export function toIpcStream(column: Column, nullable: boolean): Uint8Array {
  const nodes: [number, number][] = [];
  const buffers: [number, number][] = [];
  const body: Uint8Array[] = [];
  for (const level of column.kind === 'list' ? [column, column.items] : [column]) {
    const { nullCount, nullBitmap = new Uint8Array(0) } = packValidity(level.valid);
    nodes.push([level.length, nullCount]);
    const views = [nullBitmap, ...arrowBuffers(level)].filter((view) => view !== undefined);
    for (const { buffer, byteOffset, byteLength } of views) {
      buffers.push([totalLength(body), byteLength]);
      body.push(new Uint8Array(buffer, byteOffset, byteLength), new Uint8Array(-byteLength & 7));
    }
  }
  const parts = [
    message([VERSION_5, SCHEMA_MESSAGE, [0, { tables: [ipcField(column, nullable)] }], 0]),
    message([
      VERSION_5,
      BATCH_MESSAGE,
      [column.length, { pairs: nodes }, { pairs: buffers }],
      totalLength(body),
    ]),
    ...body,
  ];
  return joinBytes(parts, scratch(totalLength(parts)));
}

function ipcField(column: Column, nullable: boolean): FlatTable {
  const emptyName = { pairs: [] };
  const children = column.kind === 'list' ? [ipcField(column.items, true)] : [];
  return [emptyName, Number(nullable), ...TYPES[column.kind], undefined, { tables: children }];
}

/** Lays each object out before those it points to, in 32-bit words, with eight bytes to every slot. */
function message(root: FlatTable): Uint8Array {
  const words = [-1, 0, 0];
  const alignSecondWord = () => words.length % 2 === 1 || words.push(0);

  function place(pointer: number, slot: Exclude<FlatSlot, number | undefined>): void {
    const vtable = words.length;
    if ('length' in slot) {
      const entries = [
        4 + 2 * slot.length,
        4 + 8 * slot.length,
        ...slot.map((field, i) => (field === undefined ? 0 : 4 + 8 * i)),
      ];
      for (let i = 0; i < entries.length; i += 2) words.push(entries[i] | ((entries[i + 1] ?? 0) << 16));
    }
    alignSecondWord();
    const start = words.length;
    words[pointer] = 4 * (start - pointer);
    if ('pairs' in slot) {
      // The last zero ends the vector when it is read as a string.
      words.push(slot.pairs.length, ...slot.pairs.flatMap(([first, second]) => [first, 0, second, 0]), 0);
    } else if ('tables' in slot) {
      words.push(slot.tables.length, ...slot.tables.map(() => 0));
      for (const [i, table] of slot.tables.entries()) place(start + 1 + i, table);
    } else {
      words.push(
        4 * (start - vtable),
        ...slot.flatMap((field) => [typeof field === 'number' ? field : 0, 0]),
      );
      for (const [i, field] of slot.entries()) if (typeof field === 'object') place(start + 1 + 2 * i, field);
    }
  }
  place(2, root);
  if (words.length % 2 === 1) words.push(0);
  words[1] = 4 * (words.length - 2);
  return new Uint8Array(Int32Array.from(words).buffer);
}

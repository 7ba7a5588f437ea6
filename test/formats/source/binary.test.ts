import { gzipSync } from 'node:zlib';
import {
  DateMillisecond,
  DurationSecond,
  makeData,
  makeVector,
  Table,
  TimeSecond,
  TimestampSecond,
  tableFromArrays,
  tableToIPC,
  vectorFromArray,
} from 'apache-arrow';
import * as parquet from 'parquet-wasm/node';
import { describe, expect, test } from 'vitest';
import { loadCodec } from '../../../src/codec/load.js';
import { sequence } from '../../../src/column/int64.js';
import { PIECE_ROWS } from '../../../src/column/piece.js';
import { openSource } from '../../../src/formats/open-source.js';
import { Context } from '../../../src/runtime/context.js';
import { MemoryStore } from '../../../src/store/memory.js';
import { batch, columnsOf } from '../../support/columns.js';
import { askAll, batchesOf, fileWith, folderWith, readAll } from './support.js';

async function encode(format, spec) {
  const fields = Object.entries(spec).map(([name, [type]]) => ({ name, type }));
  return (await loadCodec(format)).encode([batch(spec)], fields);
}

describe.each(['parquet', 'orc'])('%s', (format) => {
  test('parts may differ in order, case and width', async () => {
    const folder = folderWith({
      'part-0': await encode(format, { id: ['int32', [1]], name: ['string', ['a']] }),
      'part-1': await encode(format, { NAME: ['string', ['b']], id: ['int64', [2]] }),
    });
    const { source, types, columns } = await readAll(folder);
    expect(source.format).toBe(format);
    expect(types).toEqual({ id: 'int64', name: 'string' });
    expect(columns).toEqual({ id: [1, 2n], name: ['a', 'b'] });
    expect(source.read([]).rows).toBe(2);
  });

  test('one large row group comes in pieces that know their rows', async () => {
    const length = 4 * PIECE_ROWS + 5;
    const rows = {
      length,
      columns: new Map([['id', { kind: 'int64', length, values: sequence(0, length) }]]),
    };
    const store = new MemoryStore();
    await store.write(
      'a',
      await (await loadCodec(format)).encode([rows], [{ name: 'id', type: 'int64' }], { undivided: true }),
    );
    const source = await openSource(['a'], {}, new Context({ threads: 1 }), store);
    let next = 0;
    for (const piece of await batchesOf(source.read(await askAll(source)))) {
      const { values } = piece.columns.get('id');
      expect(piece.length).toBeLessThanOrEqual(PIECE_ROWS);
      expect([piece.rows, values[0], values.at(-1)]).toEqual([
        next,
        BigInt(next),
        BigInt(next + piece.length - 1),
      ]);
      next += piece.length;
    }
    expect(next).toBe(length);
  });

  test('a file is read when it is gzipped, and refused by name when it is cut off', async () => {
    const bytes = await encode(format, { id: ['int32', [1]] });
    expect((await readAll(fileWith(gzipSync(bytes), `a.${format}`))).columns).toEqual({ id: [1] });
    const file = fileWith(bytes.subarray(0, -9), `a.${format}`);
    await expect(readAll(file)).rejects.toMatchObject({ code: 'CORRUPT', file });
  });
});

describe.each(['file', 'stream'])('an Arrow %s', (kind) => {
  const part = (id, name) => tableFromArrays({ id: BigInt64Array.of(id), name: [name] });
  const one = part(1n, 'a');
  const bytes = tableToIPC(one.concat(one), kind);

  test('is read, gzipped too', async () => {
    for (const content of [bytes, gzipSync(bytes)]) {
      expect((await readAll(fileWith(content, 'table'))).columns).toEqual({ id: [1n, 1n], name: ['a', 'a'] });
    }
  });

  test('that is cut off is refused', async () => {
    for (const end of [20, bytes.length >> 1, kind === 'file' ? -1 : -20]) {
      await expect(readAll(fileWith(bytes.subarray(0, end)))).rejects.toMatchObject({ code: 'CORRUPT' });
    }
  });

  test('may have a column that no type holds, as long as it is left out', async () => {
    const table = new Table({ id: vectorFromArray(Int32Array.of(7)), at: vectorFromArray([{ x: 1 }]) });
    const file = fileWith(tableToIPC(table, kind));
    await expect(readAll(file)).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      file,
      column: 'at',
      reason: expect.stringContaining('Struct'),
    });
    const source = await openSource([file], {}, new Context({ threads: 1 }));
    expect(columnsOf(await batchesOf(source.read([{ at: 0, name: 'key', type: 'int32' }])))).toEqual({
      key: [7],
    });
  });
});

test("the types that Arrow's Rust writer stores in Parquet as bare integers keep their meaning", async () => {
  const vector = (type, data) => makeVector(makeData({ type, data }));
  const table = new Table({
    span: vector(new DurationSecond(), BigInt64Array.of(90n)),
    at: vector(new TimestampSecond(), BigInt64Array.of(5n)),
    clock: vector(new TimeSecond(), Int32Array.of(5)),
    day: vector(new DateMillisecond(), BigInt64Array.of(86_400_000n)),
  });
  const stream = tableToIPC(table);
  for (const bytes of [stream, parquet.writeParquet(parquet.Table.fromIPCStream(stream))]) {
    const { types, columns } = await readAll(fileWith(bytes, 'table'));
    expect(types).toEqual({ span: 'string', at: 'timestamp', clock: 'time', day: 'date' });
    expect(columns).toEqual({ span: ['PT90S'], at: [5000n], clock: [5000], day: [1] });
  }
});

// Writes a stream of wide rows through the library, in a process with no flags: KIND FILE_TYPE OUT --memory SIZE.
import { Field, Float32, Int32, List, makeData, RecordBatch, Utf8 } from 'apache-arrow';
import { GraphWriter } from '../../dist/graphar.js';
import { randomBits } from '../support/rmat.js';
import { DIMENSIONS, scaled, TEXT_BYTES } from '../support/wide.js';

const BATCH_ROWS = 500;
const [kind, fileType, out, , memory] = process.argv.slice(2);
const next = randomBits(7);
const offsets = (length, width) => Int32Array.from({ length: length + 1 }, (_, row) => row * width);

function embeddings(length) {
  const data = new Float32Array(length * DIMENSIONS).map(() => next() / 2 ** 32);
  const child = makeData({ type: new Float32(), data });
  const type = new List(new Field('item', child.type));
  return makeData({ type, length, valueOffsets: offsets(length, DIMENSIONS), child });
}

function texts(length) {
  const words = new Int32Array((length * TEXT_BYTES) / 4).map(() => (next() & 0x0f0f0f0f) + 0x61616161);
  const data = new Uint8Array(words.buffer);
  return makeData({ type: new Utf8(), length, valueOffsets: offsets(length, TEXT_BYTES), data });
}

async function* batches(count, values) {
  for (let first = 0; first < count; first += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, count - first);
    const id = makeData({ type: new Int32(), data: Int32Array.from({ length }, (_, row) => first + row) });
    yield new RecordBatch({ id, value: values(length) });
  }
}

const rows = kind === 'texts' ? batches(scaled(230_000), texts) : batches(scaled(100_000), embeddings);
await new GraphWriter().putVertexData('v', rows).write(out, { fileType, memory, onWarning() {} });

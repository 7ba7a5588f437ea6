import type { RecordBatch } from 'apache-arrow';
import { openRecordBatches, typeOfArrow } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { type BinaryFile, joinRows } from '../shared/binary/binary-source.js';
import type { InputFile } from '../shared/input-file.js';
import { readBatches } from './batches.js';

export async function openArrow(file: InputFile): Promise<BinaryFile> {
  const opening = readBatches(file);
  const { value: first } = await opening.next();
  await opening.return(undefined);
  if (!first) throw new GraphArError('CORRUPT', 'not Arrow IPC data: it has no schema');
  const columns = (first as RecordBatch).schema.fields.map(({ name, type }) => ({
    name,
    type: typeOfArrow(type),
    fileType: String(type),
  }));

  return {
    columns,
    async *pieces(asked, onRead) {
      const positions = [...new Set(asked.map(({ at }) => at))];
      const names = positions.map((at) => columns[at].name);
      const selected = (async function* () {
        for await (const batch of readBatches(file, onRead)) yield batch.selectAt(positions);
      })();
      try {
        const first = await selected.next();
        const items = { first, rest: () => selected, close: async () => {} };
        for await (const piece of openRecordBatches(first.value as RecordBatch, items, {}).pieces(names)) {
          yield joinRows([piece], asked, { file: file.name, rows: piece.rows as number });
        }
      } finally {
        await selected.return();
      }
    },
  };
}

import { getInt32s, type Piece, type TableSource } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { type ChunkSet, VERTEX_INDEX, type VertexInfo } from '../../info/index.js';
import { ID_FIELD, inputColumns } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { prepareRows } from '../rows/prepare.js';
import { sortBatches } from '../sort/sorter.js';

const BY_ID = [VERTEX_INDEX, VERTEX_INDEX] as const;

/** Sorts vertices by their column of ids. With `isDense`, the ids must be 0, 1, 2 and so on. */
export function inIdOrder(
  job: WriteJob,
  info: VertexInfo,
  chunkSets: readonly ChunkSet[],
  source: TableSource,
  { isDense = false } = {},
): TableSource {
  async function* pieces(): AsyncGenerator<Piece> {
    const { fields, labels } = inputColumns(info, chunkSets);
    const log = new FaultLog(info.title, job);
    const prepared = prepareRows(job, source.pieces(), { fields: [ID_FIELD, ...fields], labels }, log);
    let rows = 0;
    for await (const batch of sortBatches(prepared, BY_ID, job.sortingBytes, job.context)) {
      const ids = getInt32s(batch, VERTEX_INDEX);
      const wrong = isDense ? ids.findIndex((id, row) => id !== rows + row) : -1;
      if (wrong >= 0) throw wrongId(info, ids[wrong], rows + wrong);
      yield { ...batch, file: info.title, rows };
      rows += batch.length;
    }
  }
  return { pieces, rows: source.rows };
}

function wrongId(info: VertexInfo, found: number, expected: number): GraphArError {
  const fault =
    found > expected ? `${expected} is missing` : `${found} is ${found < 0 ? 'negative' : 'repeated'}`;
  const place = { file: info.title, column: VERTEX_INDEX };
  return new GraphArError('INVALID_VALUE', `ids must count up from 0 without a gap, but ${fault}`, place);
}

import { getInt32s, type Piece, type TableSource } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { type ChunkSet, VERTEX_INDEX, type VertexInfo } from '../../info/index.js';
import { inputColumns } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { prepareRows } from '../rows/prepare.js';
import { sortBatches } from '../sort/sorter.js';

const BY_ID = [VERTEX_INDEX, VERTEX_INDEX] as const;

/** Sorts vertices that have a column of ids by those ids, which must be 0, 1, 2 and so on. */
export function inIdOrder(
  job: WriteJob,
  info: VertexInfo,
  chunkSets: readonly ChunkSet[],
  source: TableSource,
): TableSource {
  async function* pieces(): AsyncGenerator<Piece> {
    const { fields, labels } = inputColumns(info, chunkSets);
    const id = { name: VERTEX_INDEX, type: 'int32', nullable: false } as const;
    const log = new FaultLog(info.title);
    const prepared = prepareRows(job, source.pieces(), { fields: [id, ...fields], labels }, log);
    let next = 0;
    for await (const batch of sortBatches(prepared, BY_ID, job.sortingBytes, job.context)) {
      const rows = next;
      for (const found of getInt32s(batch, VERTEX_INDEX))
        if (found !== next++) throw wrongId(info, found, next - 1);
      yield { ...batch, file: info.title, rows };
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

import type { DataType, Piece, SourceBatch } from '../../column/index.js';
import type { KeyQuestion, SpilledKeys } from '../../index/index.js';
import {
  buffersWithin,
  defer,
  defineTask,
  force,
  heldBytes,
  mapAhead,
  type Spilled,
} from '../../runtime/index.js';
import type { WriteJob } from '../job.js';
import { RowChecker } from '../rows/row-checker.js';

/** A column that names vertices by keys which are spilled. */
export interface SpilledEnd {
  readonly column: string;
  readonly keys: SpilledKeys;
}

/**
 * The same pieces, with the ids that these columns name as their `foundIds`. All are decoded and spilled before the
 * first is yielded. `onRows` hears how many rows have been so far.
 */
export async function* withFoundIds(
  job: WriteJob,
  pieces: AsyncIterable<Piece>,
  ends: readonly SpilledEnd[],
  onRows?: (rows: number) => void,
): AsyncGenerator<Piece> {
  const columns = ends.map(({ column, keys }) => ({ column, type: keys.type }));
  const waiting: { load: Spilled<SourceBatch>; questions: KeyQuestion[] }[] = [];
  let rows = 0;
  for await (const { batch, bucketed } of job.mapPieces(pieces, bucketEnds, { columns })) {
    const asked = Promise.all(ends.map(({ keys }, at) => keys.ask(bucketed[at])));
    const [load, questions] = await Promise.all([job.context.spill.put(batch), asked]);
    waiting.push({ load, questions });
    rows += batch.length;
    onRows?.(rows);
  }
  for (const keys of new Set(ends.map((end) => end.keys)))
    await keys.search(
      waiting.flatMap(({ questions }) => questions.filter((_, at) => ends[at].keys === keys)),
    );

  yield* mapAhead(waiting, { count: 2 }, async ({ load, questions }) => {
    const found = Promise.all(ends.map(({ keys }, at) => keys.found(questions[at])));
    const [batch, foundIds] = await Promise.all([load(), found]);
    const piece = { ...batch, foundIds };
    return defer(
      handOver,
      piece,
      heldBytes(piece),
      buffersWithin(job.context.spill.hasDisk ? piece : foundIds),
    );
  });
}

const bucketEnds = defineTask(
  'bucketEnds',
  async ({ piece, columns }: { piece: Piece; columns: readonly { column: string; type: DataType }[] }) => {
    const checker = new RowChecker(await force(piece));
    return {
      batch: checker.source,
      bucketed: columns.map(({ column, type }) => checker.bucketed(column, type)),
    };
  },
);

/** As a deferred piece, rows move to a worker without a copy. */
const handOver = defineTask('handOver', (batch: SourceBatch) => batch);

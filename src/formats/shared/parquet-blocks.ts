import { type EncodeOptions, loadCodec, SegmentCutter } from '../../codec/index.js';
import { type Batch, batchBytes, countRows, type Field } from '../../column/index.js';
import { type Context, defineTask, mapAhead } from '../../runtime/index.js';

interface ParquetShape {
  readonly fields: readonly Field[];
  readonly options: EncodeOptions;
}

export const encodeParquetSegment = defineTask(
  'encodeParquetSegment',
  async ({ batches, fields, options }: ParquetShape & { batches: readonly Batch[] }) =>
    (await loadCodec('parquet')).encodeSegment(batches, fields, options),
);

/** One Parquet file of any size, a row group at a time. `subject` is what progress reports call it. */
export async function* parquetBlocks(
  context: Context,
  subject: string,
  rows: AsyncIterable<Batch>,
  { fields, options }: ParquetShape,
): AsyncGenerator<Uint8Array> {
  const { workers } = context;
  const codec = await loadCodec('parquet');
  async function* segments() {
    const cutter = new SegmentCutter(options);
    for await (const batch of rows) yield* cutter.push(batch);
    yield* cutter.flush();
  }
  let done = 0;
  const encode = (batches: Batch[]) => {
    done += countRows(batches);
    context.report({ stage: 'export', subject, rows: done });
    const bytes = batches.reduce((sum, batch) => sum + batchBytes(batch), 0);
    return workers.run(encodeParquetSegment, { batches, fields, options }, bytes);
  };
  yield codec.header(fields, options);
  const descriptions = [];
  for await (const { bytes, description } of mapAhead(segments(), { count: workers.threads + 1 }, encode)) {
    descriptions.push(description);
    yield bytes;
  }
  yield await codec.footer(descriptions, fields, options);
}

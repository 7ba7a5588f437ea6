import { type Piece, type TableSource, weightOf } from '../../column/index.js';
import { type Context, mapAhead, type Task } from '../../runtime/index.js';
import { fractionRead } from '../../writer/index.js';

/** Runs a task on each piece of a table, a few at a time, and yields the results in order. */
export async function* scanPieces<Input, Output extends { length: number }>(
  context: Context,
  subject: string,
  table: TableSource,
  task: Task<Input & { piece: Piece }, Output>,
  input: Input,
): AsyncGenerator<Output> {
  const { workers } = context;
  const run = (piece: Piece) => workers.run(task, { ...input, piece }, weightOf(piece));
  let rows = 0;
  for await (const output of mapAhead(table.pieces(), { count: workers.threads + 1 }, run)) {
    rows += output.length;
    context.report({ stage: 'scan', subject, rows, fraction: fractionRead(table, rows) });
    yield output;
  }
}

// The steps of planning that read all rows of a source.
import type { Column, TableSource } from '../../column/index.js';
import { type Piece, weightOf } from '../../column/index.js';
import { GraphArError, throwIfAborted } from '../../errors.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import { KeyIndex, type KeyTable } from '../../index/index.js';
import type { CallOptions, Workers } from '../../runtime/index.js';
import { defineTask, force, mapAhead, type Task } from '../../runtime/index.js';
import { fractionRead } from '../../writer/index.js';
import type { Feed, Route, Router } from '../plan/plan.js';
import { nameOf } from '../sources/names.js';
import { routeKey, routeRows, textColumn } from './classify.js';
import { readFeeds } from './read-rows.js';

/** Sets of labels can be many, but not without end. */
const MAX_ROUTES = 100_000;

/** The name under which the feeds of `readKeys` have the key. */
export const KEY_COLUMN = '(key)';

export interface Survey {
  readonly source: Source;
  readonly router: Router;
  /** The columns that the router names. */
  readonly routing: readonly SourceColumn[];
  /** The positions of the columns to look for values in. */
  readonly watched: readonly number[];
}

export interface Finding {
  readonly route: Route;
  /** The watched positions at which any row of the route has a value. */
  readonly filled: Set<number>;
}

export interface PassContext extends CallOptions {
  readonly workers: Workers;
}

/** The routes of a source, in order of first appearance. */
export async function runSurvey(
  { source, router, routing, watched }: Survey,
  context: PassContext,
): Promise<Finding[]> {
  // As text, so that a value that does not fit its type still counts as one.
  const columns = watched.map((at) => ({ at, name: `#${at}`, type: 'string', stated: true }) as const);
  const rows = source.read([...routing, ...columns]);
  const findings = new Map<string, Finding>();
  for await (const { found } of scan(nameOf(source), rows, surveyPiece, { router, columns }, context)) {
    for (const { route, filled } of found) {
      const finding = findings.get(routeKey(route)) ?? { route, filled: new Set() };
      findings.set(routeKey(route), finding);
      for (const at of filled) finding.filled.add(at);
    }
    if (findings.size > MAX_ROUTES) {
      const reason = `the file has more than ${MAX_ROUTES} different types or sets of labels`;
      throw new GraphArError('LIMIT_EXCEEDED', reason, { file: nameOf(source) });
    }
  }
  return [...findings.values()];
}

/** The keys of a vertex type as text: those that an archive has, and those in its feeds. */
export async function readKeys(
  type: string,
  feeds: readonly Feed[],
  existing: AsyncIterable<Column>,
  context: PassContext,
): Promise<KeyTable> {
  const index = new KeyIndex('string');
  for await (const keys of existing) index.add(keys);
  for await (const keys of scan(type, readFeeds({ fields: [], feeds }), keysOfPiece, {}, context))
    index.add(keys);
  return index.table;
}

async function* scan<Input, Output extends { length: number }>(
  subject: string,
  table: TableSource,
  task: Task<Input & { piece: Piece }, Output>,
  input: Input,
  { workers, signal, onProgress }: PassContext,
): AsyncGenerator<Output> {
  const run = (piece: Piece) => workers.run(task, { ...input, piece }, weightOf(piece));
  let rows = 0;
  for await (const output of mapAhead(table.pieces(), { count: workers.threads + 1 }, run)) {
    throwIfAborted(signal);
    rows += output.length;
    onProgress?.({ stage: 'scan', subject, rows, fraction: fractionRead(table, rows) });
    yield output;
  }
}

const surveyPiece = defineTask(
  'surveyPiece',
  async ({ piece, router, columns }: { piece: Piece; router: Router; columns: readonly SourceColumn[] }) => {
    const batch = await force(piece);
    const { routes, codes } = routeRows(batch, router);
    const found = routes.map((route) => ({ route, filled: [] as number[] }));
    for (const { at, name } of columns) {
      const valid = batch.columns.get(name)?.valid;
      const seen = new Uint8Array(routes.length);
      for (let row = 0; row < codes.length; row++)
        if (codes[row] >= 0 && valid?.[row] !== 0) seen[codes[row]] = 1;
      for (const [code, { filled }] of found.entries()) if (seen[code]) filled.push(at);
    }
    return { length: batch.length, found };
  },
);

const keysOfPiece = defineTask('keysOfPiece', async ({ piece }: { piece: Piece }) =>
  textColumn(await force(piece), KEY_COLUMN),
);

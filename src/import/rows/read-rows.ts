// Turns the feeds of a planned type into the pieces that the write path takes.

import {
  type Field,
  nullBatch,
  ownedBy,
  type Piece,
  type SourceBatch,
  type TableSource,
  weightOf,
} from '../../column/index.js';
import { LABEL, labelColumn } from '../../info/index.js';
import { defer, defineTask, force } from '../../runtime/index.js';
import { labelFlags, RowChecker } from '../../writer/index.js';
import type { Feed, PlannedTable } from '../plan/plan.js';
import { selectRows } from './classify.js';
import { sideBySide } from './side-by-side.js';

interface Shaping extends Pick<Feed, 'selection' | 'labels' | 'typeLabel'> {
  /** The properties that the feed lacks. */
  readonly absent: readonly Field[];
  /** All labels of the type. */
  readonly stored: readonly string[];
}

export function readFeeds({
  fields,
  feeds,
  labels = [],
}: PlannedTable & { labels?: readonly string[] }): TableSource {
  const tables = feeds.map(readFeed);
  const counts = tables.map(({ rows }, at) => (feeds[at].selection ? undefined : rows));
  const sizes = feeds.map(({ source }) => source.files.reduce((sum, { size }) => sum + size, 1));
  let current = 0;
  return {
    rows: counts.includes(undefined) ? undefined : sum(counts as number[]),
    fraction: () =>
      (sum(sizes.slice(0, current)) + sizes[current] * (tables[current].fraction?.() ?? 0)) / sum(sizes),
    async *pieces() {
      for (const [at, feed] of feeds.entries()) {
        current = at;
        const { selection, typeLabel } = feed;
        const present = new Set(
          [feed, ...(feed.beside ?? [])].flatMap(({ columns }) => columns.map(({ name }) => name)),
        );
        const absent = fields.filter(({ name }) => !present.has(name));
        const shaping = { selection, typeLabel, labels: feed.labels, absent, stored: labels };
        const isPlain = !selection && !feed.labels && typeLabel === undefined && absent.length === 0;
        for await (const piece of tables[at].pieces())
          yield isPlain ? piece : defer(shapePiece, { piece, ...shaping }, weightOf(piece), ownedBy(piece));
      }
    },
  };
}

function readFeed(feed: Feed): TableSource {
  return feed.beside?.length ? sideBySide([feed, ...feed.beside]) : feed.source.read(feed.columns);
}

const shapePiece = defineTask(
  'shapePiece',
  async ({
    piece,
    selection,
    typeLabel,
    labels = [],
    absent,
    stored,
  }: Shaping & { piece: Piece }): Promise<SourceBatch> => {
    const all = await force(piece);
    const batch = selection ? selectRows(all, selection) : all;
    const { length } = batch;
    const columns = new Map([...batch.columns, ...nullBatch(absent, length).columns]);
    for (const label of labels)
      columns.set(labelColumn(label), { kind: 'bool', length, values: new Uint8Array(length).fill(1) });
    if (typeLabel !== undefined) {
      // The write path would refuse the label that names the type, so it gets flags in place of the text.
      for (const [name, flags] of labelFlags(new RowChecker(batch), [...stored, typeLabel]))
        columns.set(name, flags);
      columns.delete(LABEL);
    }
    return { ...batch, columns };
  },
);

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

// A first row of plain words may be a header or data. The other tables can show which.
import { findNamedEnds, namesOf } from '../../info/index.js';
import type { InputTable } from '../sources/input-table.js';
import { matchName } from '../sources/names.js';
import type { ColumnSample } from '../sources/sample.js';
import { sampleKeys } from './end-types.js';
import type { Planning } from './planning.js';

/** The first row of a vertex table is data if an edge ends in it. */
export async function checkVertexHeader(table: InputTable, planning: Planning): Promise<void> {
  const doubt = doubtOf(table, planning);
  if (!doubt) return;
  const ends: ColumnSample[] = [];
  for (const { table: edges } of planning.edgeTables)
    ends.push(...(await edges.sampleForKeys([])).map(({ sample }) => sample));
  if (ends.length === 0 ? doubt.isLikeData : countAmong(table, ends) > 0) throw doubt.error;
  planning.sources.context.warn(doubt.error.message);
}

/** The first row of an edge table is data if it holds the keys of two vertices. */
export async function checkEdgeHeader(table: InputTable, planning: Planning): Promise<void> {
  const doubt = doubtOf(table, planning);
  // A single column is refused later, with better advice.
  if (!doubt || table.source.header.length < 2 || findNamedEnds(table.source.header).length > 0) return;
  const keys = await sampleKeys(planning);
  if (keys.length === 0 ? doubt.isLikeData : countAmong(table, keys) > 1) throw doubt.error;
  if (keys.length === 0 || !keys.every(({ isComplete }) => isComplete))
    planning.sources.context.warn(doubt.error.message);
}

/** There is no doubt about a header in which the caller or the archive names a column. */
function doubtOf({ source, hasStatedColumn }: InputTable, { archive }: Planning) {
  if (!source.uncertainHeader || hasStatedColumn) return undefined;
  const stored = archive ? [...archive.info.vertices, ...archive.info.edges].flatMap(namesOf) : [];
  return source.header.some((name) => matchName(name, stored)) ? undefined : source.uncertainHeader;
}

function countAmong({ source }: InputTable, samples: readonly ColumnSample[]): number {
  return source.header.filter((name) => samples.some(({ values }) => values.has(name))).length;
}

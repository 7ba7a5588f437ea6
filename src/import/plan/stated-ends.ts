// What the caller, a typed header or a file's name says of an edge table's ends.
import { edgeName } from '../../info/index.js';
import type { EdgeFile } from '../files.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { matchName } from '../sources/names.js';
import type { Planning } from './planning.js';

export type Triple = Parameters<typeof edgeName>[0];

/** The columns that the header marks as ends, or else those that the caller states. */
export function statedEnds(table: InputTable, file: EdgeFile, planning: Planning): Heading[] | undefined {
  const marked = [table.role('src'), table.role('dst')].flatMap((end) => end ?? []);
  if (marked.length > 0) return marked;
  const { srcType, edgeType = splitName(table.name, planning).edgeType, dstType } = file;
  const triple = srcType && dstType ? [edgeName({ srcType, edgeType, dstType })] : [];
  return planning.overrides.endpoints.get(...triple, edgeType)?.map((name) => table.require(name));
}

/** Reads a name such as `person_knows_person` as three types, if its ends are known vertex types or are equal. */
export function splitName(
  name: string,
  { vertices, vertexTables }: Planning,
): Partial<Triple> & Pick<Triple, 'edgeType'> {
  // A key is chosen before the later vertex tables have their types, so their likely names count too.
  const pending = vertexTables.filter(
    ({ table }) => !vertices.some(({ assignments }) => assignments.some((one) => one.table === table)),
  );
  const types = [
    ...new Set([
      ...vertices.map(({ type }) => type),
      ...pending.map(({ file, table }) => file.type ?? table.name),
    ]),
  ];
  const words = name.split('_');
  for (let start = 1; start < words.length; start++) {
    for (let end = words.length - 1; end > start; end--) {
      const [srcType, edgeType, dstType] = [
        words.slice(0, start),
        words.slice(start, end),
        words.slice(end),
      ].map((part) => part.join('_'));
      const areKnown = matchName(srcType, types) && matchName(dstType, types);
      if (edgeType && (areKnown || (srcType && srcType === dstType))) return { srcType, edgeType, dstType };
    }
  }
  return { edgeType: name };
}

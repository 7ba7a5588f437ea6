// Which vertex types the ends of an edge file can be of, and their keys where there are several.

import { GraphArError, quote } from '../../errors.js';
import type { KeyTable } from '../../index/index.js';
import { suggest } from '../../info/index.js';
import { existingVertices } from '../../update/index.js';
import { textColumn } from '../rows/classify.js';
import { KEY_COLUMN } from '../rows/find-kinds.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { DEFAULT_VERTEX_TYPE, matchName } from '../sources/names.js';
import { type Drafting, type VertexDraft, vertexDraft } from './planning.js';

/** `hint` is the type that the file's name suggests. */
export function endTypes(
  table: InputTable,
  end: Heading,
  { stated, hint }: { stated?: string; hint?: string },
  drafting: Drafting,
): VertexDraft[] {
  const { vertices, creates } = drafting;
  const types = vertices.map(({ type }) => type);
  const { space } = end;
  const inSpace = vertices.filter(({ spaces }) => space !== undefined && spaces.has(space));
  if (stated === undefined && inSpace.length > 0) return inSpace;

  const given = vertices.filter(({ known, shares }) => known || shares.length > 0);
  // LDBC's headers are `Person.id|Forum.id`.
  const hints = [/^(\w+)\.id(\.\d+)?$/i.exec(end.text)?.[1], hint].filter((name) => name !== undefined);
  const name = stated ?? space ?? hints.find((each) => given.length === 0 || matchName(each, types));
  if (name === undefined && given.length > 0) return given;

  const type = matchName(name ?? DEFAULT_VERTEX_TYPE, types) ?? name ?? DEFAULT_VERTEX_TYPE;
  if (creates || types.includes(type)) return [vertexDraft(drafting, type)];
  const reason =
    `there are no vertices of type ${quote(type)}; ${suggest(type, types)} ` +
    '(--on-missing-endpoint create makes them from the edges)';
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file, column: end.text });
}

/** A type's keys as text, the archive's and its files'. They are read once. */
export async function keysOf(draft: VertexDraft, { planner, archive }: Drafting): Promise<KeyTable> {
  const { type, known, key, shares } = draft;
  async function* existing() {
    const vertices = known && archive && (await existingVertices(archive.vertices(type)));
    if (vertices && key !== undefined)
      for await (const batch of vertices.read([key], 0)) yield textColumn(batch, key);
  }
  const feeds = shares.flatMap(({ table, properties, others, selection }) =>
    properties
      .filter(({ name }) => name === key)
      .map(({ at }) => ({
        source: table.source,
        columns: [{ at, name: KEY_COLUMN, type: 'string' } as const, ...others],
        selection: selection && { ...selection, reportsFaults: false },
      })),
  );
  draft.keys ??= await planner.keys(type, feeds, existing());
  return draft.keys;
}

// Decides which vertex types the ends of an edge file can be of.
import { getColumn } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { suggest } from '../../runtime/index.js';
import { existingVertices } from '../../update/index.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { DEFAULT_VERTEX_TYPE, matchName } from '../sources/names.js';
import { type EndTypeLookup, KEY_COLUMN, type KeySource } from './plan.js';
import { type AssignedVertices, hasVertices, type Planning, vertexType } from './planning.js';

/** The possible types of one end. `hint` is the type that the file's name suggests. */
export function endTypes(
  table: InputTable,
  end: Heading,
  { stated, hint }: { stated?: string; hint?: string },
  planning: Planning,
): AssignedVertices[] {
  const { vertices, createsVertices } = planning;
  const types = vertices.map(({ type }) => type);
  const { space } = end;
  const inSpace = vertices.filter(({ spaces }) => space !== undefined && spaces.has(space));
  if (stated === undefined && inSpace.length > 0) return inSpace;

  const given = vertices.filter(hasVertices);
  // LDBC's headers are `Person.id|Forum.id`.
  const hints = [/^(\w+)\.id(\.\d+)?$/i.exec(end.text)?.[1], hint].filter((name) => name !== undefined);
  const name = stated ?? space ?? hints.find((each) => given.length === 0 || matchName(each, types));
  if (name === undefined && given.length > 0) return given;

  const type = matchName(name ?? DEFAULT_VERTEX_TYPE, types) ?? name ?? DEFAULT_VERTEX_TYPE;
  if (createsVertices || types.includes(type)) return [vertexType(planning, type)];
  const reason =
    `there are no vertices of type ${quote(type)}; ${suggest(type, types)} ` +
    '(--on-missing-endpoint create makes them from the edges)';
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file, column: end.text });
}

/** An end that can be of several types is looked up in the keys of each. */
export function endTypeLookup(
  column: string,
  choices: readonly AssignedVertices[],
  planning: Planning,
): EndTypeLookup | undefined {
  if (choices.length === 1) return undefined;
  const keys = new Map<string, KeySource>();
  for (const one of choices) {
    one.keySource ??= keySourceOf(one, planning);
    keys.set(one.type, one.keySource);
  }
  return { column, keys, otherwise: planning.createsVertices ? DEFAULT_VERTEX_TYPE : undefined };
}

function keySourceOf(
  { type, existing, key, assignments }: AssignedVertices,
  { archive }: Planning,
): KeySource {
  async function* stored() {
    const vertices = existing && archive && (await existingVertices(archive.vertices(type)));
    if (vertices && key !== undefined)
      for await (const batch of vertices.read([key], 0)) yield getColumn(batch, key);
  }
  const mappings = assignments.flatMap(({ table, properties, others, selection }) =>
    properties
      .filter(({ name }) => name === key)
      .map(({ at }) => ({
        source: table.source,
        columns: [{ at, name: KEY_COLUMN, type: 'string' } as const, ...others],
        selection: selection && { ...selection, reportsFaults: false },
      })),
  );
  return { mappings, stored };
}

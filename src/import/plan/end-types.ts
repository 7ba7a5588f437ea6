// Decides which vertex types the ends of an edge file can be of.
import { getColumn } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { suggest } from '../../runtime/index.js';
import { existingVertices } from '../../update/index.js';
import { type Heading, positionsOf } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { DEFAULT_VERTEX_TYPE, matchName } from '../sources/names.js';
import { ColumnSample, firstRowsOf } from '../sources/sample.js';
import type { TableColumn } from './column-types.js';
import { type EndTypeLookup, KEY_COLUMN, type KeySource, type SourceMapping } from './plan.js';
import {
  type AssignedVertices,
  type Assignment,
  hasVertices,
  type Planning,
  vertexType,
} from './planning.js';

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

/** An end that can be of several types is looked up in the keys of each. It is read under the name `column`. */
export async function endTypeLookup(
  { table, heading }: TableColumn,
  column: string,
  choices: readonly AssignedVertices[],
  planning: Planning,
): Promise<EndTypeLookup | undefined> {
  if (choices.length === 1) return undefined;
  const keys = new Map<string, KeySource>();
  for (const one of choices) {
    one.keySource ??= await keySourceOf(one, planning);
    keys.set(one.type, one.keySource);
  }
  const isStated = choices.some(
    ({ type, key }) => planning.overrides.types.ofColumn(key ?? '', [type]) === 'string',
  );
  const isStoredText = choices.some(
    ({ existing, key }) => key && existing?.getProperty(key).dataType === 'string',
  );
  const isRespelled = !isStated && !isStoredText && (await table.holdsRespelledIntegers(heading));
  const readAs = isRespelled && !(await haveFractions(choices)) ? 'int64' : 'string';
  return { column, readAs, keys, otherwise: planning.createsVertices ? DEFAULT_VERTEX_TYPE : undefined };
}

/** The first keys of all vertices. There are none if an end need not match one. */
export async function sampleKeys(planning: Planning): Promise<ColumnSample[]> {
  const samples: ColumnSample[] = [];
  for (const assigned of planning.createsVertices ? [] : planning.vertices) {
    for (const { table, heading } of keyColumns(assigned))
      samples.push((await table.sample([heading]))[0].sample);
    if (!assigned.existing) continue;
    async function* pieces() {
      for await (const keys of storedKeys(assigned, planning)) yield [keys];
    }
    samples.push(new ColumnSample((await firstRowsOf(pieces(), 1))[0], 'string'));
  }
  return samples;
}

/** Whether the keys of any of these types are numbers that stay text, such as `1.0` beside `1.5`. */
async function haveFractions(choices: readonly AssignedVertices[]): Promise<boolean> {
  for (const { table, heading } of choices.flatMap(keyColumns))
    if (table.infer(heading).type === 'double' && !(await table.holdsRespelledIntegers(heading))) return true;
  return false;
}

function keyColumns({ key, assignments }: AssignedVertices): (TableColumn & Assignment)[] {
  return assignments.flatMap((one) =>
    one.properties.filter(({ name }) => name === key).map((heading) => ({ ...one, heading })),
  );
}

async function* storedKeys({ type, existing, key }: AssignedVertices, { archive }: Planning) {
  const vertices = existing && archive && (await existingVertices(archive, type));
  if (vertices && key !== undefined)
    for await (const batch of vertices.scan([key])) yield getColumn(batch, key);
}

async function keySourceOf(assigned: AssignedVertices, planning: Planning): Promise<KeySource> {
  const mappings: SourceMapping[] = [];
  for (const { table, heading, others, selection } of keyColumns(assigned)) {
    // A key such as `2.0` is found under that spelling and as `2`.
    const isRespelled = await table.holdsRespelledIntegers(heading);
    for (const type of isRespelled ? (['string', 'int64'] as const) : (['string'] as const)) {
      const columns = [{ ...positionsOf(heading), name: KEY_COLUMN, type }, ...others];
      mappings.push({
        source: table.source,
        columns,
        selection: selection && { ...selection, reportsFaults: false },
      });
    }
  }
  return { mappings, stored: () => storedKeys(assigned, planning) };
}

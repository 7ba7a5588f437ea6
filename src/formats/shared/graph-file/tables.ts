// Gives the collected rows their keys, names and data types.
import { type DataType, type Guess, guessedType, isNull } from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { GraphArError } from '../../../errors.js';
import { LABEL } from '../../../info/index.js';
import type { Context } from '../../../runtime/index.js';
import { isDigit, MINUS, textAt } from '../../../text/index.js';
import type { WholeGraph } from '../format.js';
import { type CollectedGraph, DEFAULT_VERTEX_TYPE } from './collector.js';
import { findEdgeTypes, type TypedEdges } from './edge-types.js';
import { idPrefix, type StatedProperties } from './stated-schema.js';
import { OWN_ID, SOURCE, TARGET, type TextRows } from './text-rows.js';
import { type ColumnOrigin, cellsOf, type TypedColumn, typedTable } from './typed-rows.js';

const NO_ROWS: TextRows = { types: new Map(), batches: [] };
/** NumPy's 64-bit numbers are declared as `int` and `float` by NetworkX, so those types hold only if the values fit. */
const WIDER: Partial<Record<Guess, DataType>> = { int32: 'int64', float: 'double' };
/** NetworkX numbers parallel edges: in `id` for GraphML, and in `key` for JSON. */
const EDGE_NUMBERS = [OWN_ID, 'key'];

export async function tablesOf(
  graph: CollectedGraph,
  mayCreate: boolean,
  context: Context,
): Promise<WholeGraph> {
  const listed = [...(graph.stated?.vertices.map(({ type }) => type) ?? []), ...graph.vertices.keys()];
  if (listed.length + graph.edges.length === 0)
    throw new GraphArError('INVALID_VALUE', 'the file has no vertices and no edges');
  const creates = mayCreate || listed.length === 0;
  const otherwise = creates && new Set(listed).size !== 1 ? DEFAULT_VERTEX_TYPE : listed[0];
  const types = [...new Set([...listed, otherwise])];
  const edges = await findEdgeTypes(graph, types, otherwise, context);
  const isEnd = (type: string) => edges.some(({ srcType, dstType }) => [srcType, dstType].includes(type));

  const vertices = [];
  for (const type of types.filter((one) => listed.includes(one) || isEnd(one)))
    vertices.push(await vertexTable(graph, type, creates && type === otherwise ? edges : []));
  const edgeTables = [];
  for (const type of edges) edgeTables.push({ ...type, table: await edgeTable(graph, type) });
  return { vertices, edges: edgeTables, listsVertices: listed.length > 0 };
}

/** The key's type must also hold the ends of the `creators`, the edges that may create vertices of this type. */
async function vertexTable(graph: CollectedGraph, type: string, creators: readonly TypedEdges[]) {
  const rows = graph.vertices.get(type) ?? NO_ROWS;
  const stated = graph.stated?.vertices.find((one) => one.type === type);
  const [[keyName, statedType] = ['id', undefined], ...others] = stated?.properties ?? [];
  const id = originOf(graph, OWN_ID, type);
  let keyType = await idType(rows, id, statedType);
  for (const { srcType, dstType, rows: edges } of creators) {
    if (srcType === type && !(await fits(edges, originOf(graph, SOURCE, type), keyType))) keyType = 'string';
    if (dstType === type && !(await fits(edges, originOf(graph, TARGET, type), keyType))) keyType = 'string';
  }
  const properties = await withId(
    rows,
    { ...id, name: keyName, type: keyType },
    await typeProperties(rows, others),
  );
  const labels = [...new Set([...(stated?.labels ?? []), ...(graph.labels.get(type) ?? [])])];
  const isLabel = ({ name }: TypedColumn) => name === LABEL;
  const listed = properties.filter((column) => !isLabel(column));
  return { type, labels, table: typedTable(graph.file, rows, listed, properties.filter(isLabel)) };
}

async function edgeTable(graph: CollectedGraph, { srcType, dstType, rows, properties: stated }: TypedEdges) {
  const isAdded = (from: string) =>
    stated && EDGE_NUMBERS.includes(from) && !stated.some(([name]) => name === from);
  let properties = (await typeProperties(rows, stated))
    .filter(({ from }) => !isAdded(from))
    .map((column): TypedColumn => ({ ...column, implied: graph.impliedOnEdges.get(column.from) }));
  if (rows.types.has(OWN_ID) && !isAdded(OWN_ID)) {
    const id = { from: OWN_ID };
    properties = await withId(rows, { ...id, name: 'id', type: await idType(rows, id) }, properties);
  }
  // The writer casts the ends to the types of their keys.
  const end = (name: string, origin: ColumnOrigin) =>
    ({ ...origin, name: freeName(name, properties), type: 'string' }) as const;
  const ends = [
    end('source', originOf(graph, SOURCE, srcType)),
    end('target', originOf(graph, TARGET, dstType)),
  ];
  return typedTable(graph.file, rows, [...ends, ...properties]);
}

function originOf({ stated }: CollectedGraph, from: string, type: string): ColumnOrigin {
  return { from, prefix: stated?.prefixed ? idPrefix(type) : undefined };
}

/** Ids are numbers only if each is spelled as one, so that `7` and `007` stay two vertices. */
async function idType(rows: TextRows, id: ColumnOrigin, stated?: DataType): Promise<DataType> {
  const type = stated ?? (/^int/.test(rows.types.get(id.from) ?? 'int64') ? 'int64' : 'string');
  return (await fits(rows, id, type)) ? type : 'string';
}

/** A stated type holds if the values fit it, since another program may have changed them. */
async function typeProperties(rows: TextRows, stated: StatedProperties = []): Promise<TypedColumn[]> {
  const wanted = new Map(stated);
  const columns: TypedColumn[] = [];
  for (const name of new Set([...wanted.keys(), ...rows.types.keys()])) {
    if ([OWN_ID, SOURCE, TARGET].includes(name)) continue;
    const found = rows.types.get(name) ?? 'null';
    const [type, safe] = [wanted.get(name) ?? guessedType(found), WIDER[found] ?? guessedType(found)];
    const holds = type === safe || (await fits(rows, { from: name }, type));
    columns.push({ from: name, name, type: holds ? type : safe });
  }
  return columns;
}

async function fits({ batches }: TextRows, origin: ColumnOrigin, type: DataType): Promise<boolean> {
  let faults = 0;
  for (const load of type === 'string' ? [] : batches) {
    const cells = cellsOf(await load(), origin);
    castColumn(cells, type, () => faults++);
    // A cast takes `1.0` and `1e0` for 1, which would join two ids.
    const isRespelled =
      type.startsWith('int') && cells.bytes.some((byte) => !isDigit(byte) && byte !== MINUS);
    if (faults > 0 || isRespelled) return false;
  }
  return true;
}

/** Puts the id first. An attribute of its name is dropped if it only repeats the id, and else keeps the name. */
async function withId(rows: TextRows, id: TypedColumn, properties: TypedColumn[]): Promise<TypedColumn[]> {
  const namesake = properties.find(({ name }) => name === id.name);
  if (!namesake) return [id, ...properties];
  for (const load of rows.batches) {
    const batch = await load();
    const [ids, values] = [cellsOf(batch, id), cellsOf(batch, namesake)];
    for (let row = 0; row < batch.length; row++) {
      if (!isNull(values, row) && textAt(values, row) !== textAt(ids, row))
        return [{ ...id, name: freeName(id.name, properties) }, ...properties];
    }
  }
  return [id, ...properties.filter((column) => column !== namesake)];
}

function freeName(name: string, taken: readonly TypedColumn[]): string {
  return taken.some((column) => column.name === name) ? freeName(`_${name}`, taken) : name;
}

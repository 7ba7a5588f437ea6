import { type Batch, type Field, getColumn, type Int32Column, isNull } from '../../column/index.js';
import { locate, quote } from '../../errors.js';
import { DST_INDEX } from '../../info/index.js';
import {
  isInteger,
  linePlan,
  linesOf,
  type NumberedEdges,
  type NumberedVertices,
  nodeId,
  numberedGraph,
  numbersAt,
  unfit,
} from '../shared/learning/output.js';
import type { OutgoingEdges, PlanOutput } from '../shared/output.js';
import { type Feature, planFeatures } from './features.js';
import { TIME_FIELDS } from './names.js';

interface EdgeMembers extends NumberedEdges {
  readonly members: Members;
}

/** How many nodes and edges, together, are turned into text at a time. */
const WINDOW = 2 ** 14;

/** `graph.json`: a line for each vertex, with the edges that start at it. */
export const planDeepGnn: PlanOutput = async (graph, _, context) => {
  const { nodes, links, firstNodeIds } = await numberedGraph(graph, context);
  const said = new Set<string>();
  const warnOnce = (message: string) => {
    if (!said.has(message)) context.warn(message);
    said.add(message);
  };
  const nodeMembers = planMembers(
    nodes.map(({ table, fields }) => ({ subject: table.subject, fields })),
    { type: 'node_type', weight: 'node_weight' },
    warnOnce,
  );
  const edgeMembers = planMembers(
    graph.edges.map(({ subject, properties }) => ({ subject, fields: properties })),
    { type: 'edge_type', weight: 'weight' },
    warnOnce,
  );
  const edges = links.map((one, at) => ({ ...one, members: edgeMembers[at] }));
  const table = {
    subject: 'graph',
    count: nodes.reduce((sum, { ids }) => sum + ids.length, 0),
    async *rows() {
      for (const [at, one] of nodes.entries()) {
        const outgoing = edges.filter(({ src }) => src === one);
        yield* nodeLines(one, nodeMembers[at], outgoing);
      }
    },
  };
  const legend = {
    firstNodeIds,
    vertices: nodeMembers.map(({ legend }) => legend),
    edges: edgeMembers.map(({ legend }) => legend),
  };
  return linePlan('json', [table], legend, context);
};

async function* nodeLines(
  { table, ids }: NumberedVertices,
  members: Members,
  outgoing: readonly EdgeMembers[],
): AsyncGenerator<Batch> {
  let first = 0;
  for await (const batch of table.rows()) {
    const vertices = Int32Array.from({ length: batch.length }, (_, row) => first + row);
    const found: OutgoingEdges[] = [];
    for (const { table } of outgoing) found.push(await table.startingAt(vertices));
    for (const [start, end] of windows(batch.length, found)) {
      const sources = ids.subarray(first + start, first + end);
      const edges = Array.from(sources, (): string[] => []);
      for (const [at, one] of outgoing.entries()) await addEdges(edges, one, found[at], start, sources);
      yield linesOf({ subject: table.subject, first: first + start, count: end - start }, (row) => {
        const json = members.jsonAt(batch, start + row);
        if (json !== undefined) return `{"node_id":${sources[row]},${json},"edge":[${edges[row]}]}`;
        if (edges[row].length > 0) throw unfit('it is null, but a node with edges needs a type', 'node_type');
      });
    }
    first += batch.length;
  }
}

/** Ranges of nodes that, with their edges, come to about `WINDOW` items each. */
function* windows(count: number, found: readonly OutgoingEdges[]): Generator<[start: number, end: number]> {
  for (let [start, row, size] = [0, 0, 0]; row < count; row++) {
    size += found.reduce((sum, { degrees }) => sum + degrees[row], 1);
    if (size < WINDOW && row + 1 < count) continue;
    yield [start, row + 1];
    [start, size] = [row + 1, 0];
  }
}

/** Adds each node's edges to its list, as JSON. `sources` are the nodes' ids, and `start` is the first one's place in `found`. */
async function addEdges(
  lists: string[][],
  { table, dst, members }: EdgeMembers,
  found: OutgoingEdges,
  start: number,
  sources: BigInt64Array,
): Promise<void> {
  const batch = await found.read(start, start + sources.length);
  if (batch.length === 0) return;
  const targets = (getColumn(batch, DST_INDEX) as Int32Column).values;
  let edge = 0;
  for (const [row, source] of sources.entries()) {
    for (const end = edge + found.degrees[start + row]; edge < end; edge++) {
      const target = nodeId(dst, targets[edge]);
      try {
        const json = members.jsonAt(batch, edge);
        if (json === undefined) throw unfit('it is null, but an edge needs a type', 'edge_type');
        lists[row].push(`{"src_id":${source},"dst_id":${target},${json}}`);
      } catch (error) {
        throw locate(error, { file: `${table.subject} from node ${source} to ${target}` });
      }
    }
  }
}

interface Members {
  /** For the legend: what each number and feature stands for. */
  readonly legend: object;
  /** Gives nothing for a row in which every value is null, its type included. */
  jsonAt(batch: Batch, row: number): string | undefined;
}

/** Plans the members of all vertex types, or of all edge types. `keys` name the type and the weight, in JSON and as properties. */
function planMembers(
  types: readonly { readonly subject: string; readonly fields: readonly Field[] }[],
  keys: { readonly type: string; readonly weight: string },
  warnOnce: (message: string) => void,
): Members[] {
  const isOwnKey = (field: Field) => {
    // With several types, the number must identify the type, so a property cannot supply it.
    if (field.name === keys.type) return isInteger(field) && types.length === 1;
    if (field.name === keys.weight)
      return isInteger(field) || field.type === 'float' || field.type === 'double';
    return isInteger(field) && TIME_FIELDS.some(({ name }) => name === field.name);
  };
  const features = planFeatures(types.map(({ fields }) => fields.filter((field) => !isOwnKey(field))));

  return types.map(({ subject, fields }, position): Members => {
    const own = fields.filter(isOwnKey).map(({ name }) => name);
    const [hasType, hasWeight] = [own.includes(keys.type), own.includes(keys.weight)];
    const times = own.filter((name) => name !== keys.type && name !== keys.weight);
    const groups = new Map<string, Feature[]>();
    for (const one of features[position]) groups.set(one.key, [...(groups.get(one.key) ?? []), one]);
    const places = features[position].map(({ key, id, properties }) => [properties[0], { key, id }]);
    return {
      legend: {
        name: subject,
        [keys.type]: hasType ? undefined : position,
        features: Object.fromEntries(places),
      },
      jsonAt(batch, row) {
        const type = hasType ? numbersAt(batch, keys.type, row) : position;
        if (type === undefined) {
          if (fields.every(({ name }) => isNull(getColumn(batch, name), row))) return undefined;
          throw unfit('it is null, but a row with other values needs a type', keys.type);
        }
        const weight = hasWeight ? numbersAt(batch, keys.weight, row) : 1;
        if (weight === undefined) warnOnce(`${subject}: a null ${quote(keys.weight)} is written as 1`);
        let json = `"${keys.type}":${type},"${keys.weight}":${weight ?? 1}`;
        for (const name of times) {
          const time = numbersAt(batch, name, row);
          if (time) json += `,"${name}":${time}`;
        }
        for (const [key, group] of groups) {
          const entries: string[] = [];
          for (const { id, properties, jsonAt } of group) {
            const value = jsonAt(batch, row);
            if (value === '[]') warnOnce(`${subject}: ${emptyLists(properties[0])}`);
            else if (value !== undefined) entries.push(`"${id}":${value}`);
          }
          if (entries.length > 0) json += `,"${key}":{${entries}}`;
        }
        return json;
      },
    };
  });
}

function emptyLists(name: string): string {
  return `DeepGNN cannot read an empty list, so those of ${quote(name)} are written as absent`;
}

import type { Batch } from '../../column/index.js';
import { quote } from '../../errors.js';
import { linePlan, linesOf, numbersAt } from '../shared/learning/output.js';
import type { PlanOutput } from '../shared/output.js';
import { type Members, type NodeMembers, planMembers } from './members.js';
import { TIME_FIELDS } from './names.js';
import { nodeTypeAt, nodeWindows, type OutEdge, withEdge } from './walk-nodes.js';

/** `graph.json`: a line for each vertex, with the edges that start at it. */
export const planDeepGnn: PlanOutput = async (graph, _, context) => {
  const { nodes, legend } = await planMembers(graph, TIME_FIELDS, context);
  const table = {
    subject: 'graph',
    count: nodes.reduce((sum, { ids }) => sum + ids.length, 0),
    async *rows() {
      for (const one of nodes) yield* nodeLines(one);
    },
  };
  return linePlan('json', [table], legend, context);
};

async function* nodeLines(nodes: NodeMembers): AsyncGenerator<Batch> {
  for await (const window of nodeWindows(nodes)) {
    const { first, batch, nodeIds } = window;
    const edges = window.edges.map((list) => list.map(edgeJson));
    yield linesOf({ subject: nodes.table.subject, first, count: batch.length }, (row) => {
      const type = nodeTypeAt(nodes, window, row);
      if (type === undefined) return undefined;
      return `{"node_id":${nodeIds[row]},${membersJson(nodes.members, type, batch, row)},"edge":[${edges[row]}]}`;
    });
  }
}

function edgeJson(edge: OutEdge): string {
  const { link, batch, row, source, target } = edge;
  const members = withEdge(edge, (type) => membersJson(link.members, type, batch, row));
  return `{"src_id":${source},"dst_id":${target},${members}}`;
}

function membersJson(members: Members, type: number | bigint, batch: Batch, row: number): string {
  const { keys, times, features } = members;
  const weight = members.hasWeight(batch, row) ? numbersAt(batch, keys.weight, row) : 1;
  let json = `"${keys.type}":${type},"${keys.weight}":${weight}`;
  for (const name of times) {
    const time = numbersAt(batch, name, row);
    if (time) json += `,"${name}":${time}`;
  }
  if (features.length === 0) return json;
  const groups = new Map(features.map(({ key }) => [key, [] as string[]]));
  for (const { key, id, properties, jsonAt } of features) {
    const value = jsonAt(batch, row);
    if (value === '[]')
      members.warnOnce(
        `DeepGNN cannot read an empty list, so those of ${quote(properties[0])} are written as absent`,
      );
    else if (value !== undefined) groups.get(key)?.push(`"${id}":${value}`);
  }
  for (const [key, entries] of groups) if (entries.length > 0) json += `,"${key}":{${entries}}`;
  return json;
}

// What the properties of each type become in DeepGNN: its type number, its weight, its times and its features.
import {
  type Batch,
  type Column,
  type Field,
  type FixedColumn,
  getColumn,
  isListType,
  isNull,
  type ListColumn,
} from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { Context } from '../../runtime/index.js';
import { checkCells } from '../shared/check-cells.js';
import {
  isInteger,
  NULL_ITEM,
  type NumberedEdges,
  type NumberedVertices,
  numberedGraph,
  unfit,
} from '../shared/learning/output.js';
import type { KeyedGraph } from '../shared/output.js';
import { type Feature, planFeatures } from './features.js';

/** The names of the type and of the weight, in DeepGNN's JSON and as properties. */
const NODE_KEYS = { type: 'node_type', weight: 'node_weight' };
const EDGE_KEYS = { type: 'edge_type', weight: 'weight' };

export interface Members {
  readonly keys: typeof NODE_KEYS;
  /** The number of all rows of the type, or the property that gives each row its own. */
  readonly type: number | Field;
  /** The property that holds the weights, if there is one. */
  readonly weight?: Field;
  readonly times: readonly string[];
  readonly features: readonly Feature[];
  /** For the legend: what each number and feature stands for. */
  readonly legend: object;
  /** Gives nothing for a row in which every value is null, its type included. */
  typeAt(batch: Batch, row: number): number | bigint | undefined;
  /** Whether the row has a weight of its own. Without one, it weighs 1. */
  hasWeight(batch: Batch, row: number): boolean;
  warnOnce(message: string): void;
}

export interface NodeMembers extends NumberedVertices {
  readonly members: Members;
  readonly outgoing: readonly EdgeMembers[];
}

export interface EdgeMembers extends NumberedEdges {
  readonly members: Members;
}

/** `timeFields` are the properties that are not features, although they are neither the type nor the weight. */
export async function planMembers(graph: KeyedGraph, timeFields: readonly Field[], context: Context) {
  const numbered = await numberedGraph(graph, context);
  for (const table of [...graph.vertices, ...graph.edges]) {
    // A list of texts is written as its JSON, which can hold a null.
    const lists = table.properties.filter(({ type }) => isListType(type) && type !== 'list<string>');
    await checkCells(table, lists, refuseNullItem, context);
  }
  const nodeTypes = numbered.nodes.map(({ table, fields }) => ({ subject: table.subject, fields }));
  const edgeTypes = graph.edges.map(({ subject, properties }) => ({ subject, fields: properties }));
  const nodeMembers = membersOf(nodeTypes, NODE_KEYS, timeFields, context);
  const edgeMembers = membersOf(edgeTypes, EDGE_KEYS, timeFields, context);
  const edges = numbered.links.map((one, at): EdgeMembers => ({ ...one, members: edgeMembers[at] }));
  const nodes = numbered.nodes.map(
    (one, at): NodeMembers => ({
      ...one,
      members: nodeMembers[at],
      outgoing: edges.filter(({ src }) => src === one),
    }),
  );
  const legend = {
    firstNodeIds: numbered.firstNodeIds,
    vertices: nodeMembers.map(({ legend }) => legend),
    edges: edgeMembers.map(({ legend }) => legend),
  };
  return { nodes, edges, legend };
}

function refuseNullItem(column: Column, row: number): void {
  const { items, offsets } = column as ListColumn;
  if (items.valid?.subarray(offsets[row], offsets[row + 1]).includes(0))
    throw new GraphArError('INVALID_VALUE', NULL_ITEM);
}

/** The members of all vertex types, or of all edge types. */
function membersOf(
  types: readonly { readonly subject: string; readonly fields: readonly Field[] }[],
  keys: Members['keys'],
  timeFields: readonly Field[],
  context: Context,
): Members[] {
  const isOwnKey = (field: Field) => {
    // With several types, the number must identify the type, so a property cannot supply it.
    if (field.name === keys.type) return isInteger(field) && types.length === 1;
    if (field.name === keys.weight)
      return isInteger(field) || field.type === 'float' || field.type === 'double';
    return isInteger(field) && timeFields.some(({ name }) => name === field.name);
  };
  const features = planFeatures(types.map(({ fields }) => fields.filter((field) => !isOwnKey(field))));

  return types.map(({ subject, fields }, position): Members => {
    const own = fields.filter(isOwnKey);
    const [type, weight] = [keys.type, keys.weight].map((key) => own.find(({ name }) => name === key));
    const places = features[position].map(({ key, id, properties }) => [properties[0], { key, id }]);
    const said = new Set<string>();
    const warnOnce = (message: string) => {
      if (!said.has(message)) context.warn(`${subject}: ${message}`);
      said.add(message);
    };
    return {
      keys,
      type: type ?? position,
      weight,
      times: own.filter((field) => field !== type && field !== weight).map(({ name }) => name),
      features: features[position],
      legend: {
        name: subject,
        [keys.type]: type ? undefined : position,
        features: Object.fromEntries(places),
      },
      typeAt(batch, row) {
        if (!type) return position;
        const column = getColumn(batch, type.name) as FixedColumn;
        if (!isNull(column, row)) return column.values[row];
        if (fields.every(({ name }) => isNull(getColumn(batch, name), row))) return undefined;
        throw unfit('it is null, but a row with other values needs a type', keys.type);
      },
      hasWeight(batch, row) {
        if (!weight) return false;
        const isAbsent = isNull(getColumn(batch, weight.name), row);
        if (isAbsent) warnOnce(`a null ${quote(weight.name)} is written as 1`);
        return !isAbsent;
      },
      warnOnce,
    };
  });
}

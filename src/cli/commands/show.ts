import type { Command } from 'commander';
import type { EdgeInfo, GraphInfo, PropertyGroup } from '../../info/index.js';
import { type GraphSummary, StoredGraph, summarizeGraph } from '../../reader/table/index.js';
import { printWarning } from '../call.js';
import { findEdgeTypes } from '../edge-types.js';
import { type AtFlag, addGraphArgument, graphOf } from '../flags.js';
import { counted, formatCount, formatTable, print, printJson } from '../output.js';

interface ShowFlags extends AtFlag {
  readonly json?: boolean;
  readonly vertex?: string;
  readonly edgeSrc?: string;
  readonly edge?: string;
  readonly edgeDst?: string;
}

export function define(command: Command): void {
  addGraphArgument(command)
    .description("print a graph's types, counts and layout")
    .option('--json', 'print JSON')
    .option('-v, --vertex <type>', 'only this vertex type')
    .option('-e, --edge <type>', 'only this edge type: its name, or SRC:EDGE:DST')
    .option('--edge-src <type>', 'only edge types from this vertex type (also -es)')
    .option('--edge-dst <type>', 'only edge types to this vertex type (also -ed)')
    .action(async (_, flags: ShowFlags) => {
      const graph = await StoredGraph.open(graphOf(command), { at: flags.at, onWarning: printWarning });
      const summary = await summarizeGraph(graph, typesToShow(graph.info, flags));
      if (flags.json) printJson(summary);
      else print(summaryLines(summary).join('\n'));
    });
}

function typesToShow(info: GraphInfo, { vertex, edge, edgeSrc, edgeDst }: ShowFlags) {
  const choosesEdges = (edge ?? edgeSrc ?? edgeDst) !== undefined;
  if (vertex === undefined && !choosesEdges) return info;
  const hasEnds = ({ srcType, dstType }: EdgeInfo) =>
    (edgeSrc ?? srcType) === srcType && (edgeDst ?? dstType) === dstType;
  const edges = choosesEdges ? findEdgeTypes(info, edge, hasEnds) : [];
  return { vertices: vertex === undefined ? [] : [info.getVertexInfo(vertex)], edges };
}

function summaryLines({ name, prefix, vertices, edges }: GraphSummary): string[] {
  return [
    `graph ${name} in ${prefix}`,
    ...Object.entries(vertices).flatMap(([type, { count, chunkSize, labels, propertyGroups }]) => [
      '',
      `vertex ${type}: ${counted(count, 'vertices')}, in chunks of ${formatCount(chunkSize)}`,
      ...(labels.length > 0 ? [`  labels: ${labels.join(', ')}`] : []),
      ...describeGroups(propertyGroups),
    ]),
    ...Object.entries(edges).flatMap(([type, { count, directed, chunkSize, adjLists, propertyGroups }]) => [
      '',
      `edge ${type}: ${counted(count, 'edges')}, ${directed ? 'directed' : 'undirected'}, in chunks of ${formatCount(chunkSize)}`,
      `  lists: ${adjLists.map((list) => `${list.type} (${list.fileType})`).join(', ')}`,
      ...describeGroups(propertyGroups),
    ]),
  ];
}

function describeGroups(groups: readonly PropertyGroup[]): string[] {
  const rows = groups.flatMap(({ properties, fileType, prefix }) =>
    properties.map(({ name, dataType, cardinality, isPrimary, isNullable }) => [
      name,
      cardinality === 'single' ? dataType : `${cardinality} of ${dataType}`,
      isPrimary ? 'primary key' : isNullable ? '' : 'not null',
      `${fileType} in ${prefix}`,
    ]),
  );
  return formatTable(rows, '  ');
}

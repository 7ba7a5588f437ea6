import type { Command } from 'commander';
import { type DegreeStats, type GraphStats, graphStats, type StatsOptions } from '../../analysis/stats.js';
import { StoredGraph } from '../../reader/table/index.js';
import { addSaveFlags } from '../analysis-flags.js';
import { runCall } from '../call.js';
import { findEdgeTypes } from '../edge-types.js';
import { type AtFlag, addGraphArgument, addResourceFlags, graphOf } from '../flags.js';
import { counted, formatCount, formatTable, print, printJson } from '../output.js';

interface StatsFlags extends StatsOptions, AtFlag {
  readonly json?: boolean;
  readonly edge?: string;
}

export function define(command: Command): void {
  addGraphArgument(command)
    .description("count a graph's vertices and edges and, on request, its degrees, components and triangles")
    .option('--degrees', 'the least, mean and greatest degree, out and in')
    .option('--components', 'count connected components, whatever the direction')
    .option('--triangles', 'count triangles, ignoring direction, repeated edges and self-loops')
    .option('-e, --edge <type>', 'only this edge type: its name, or SRC:EDGE:DST')
    .option('--checkpoint <folder>', "save the triangle count's progress here, and go on from it")
    .option('--json', 'print JSON');
  addSaveFlags(
    command,
    'also store the figures of each vertex, as outDegree, inDegree, component and triangles',
  );
  addResourceFlags(command).action(async (_, flags: StatsFlags) => {
    if (flags.save && !(flags.degrees || flags.components || flags.triangles))
      command.error('error: --save goes with --degrees, --components or --triangles');
    if (flags.checkpoint !== undefined && !flags.triangles)
      command.error('error: --checkpoint goes with --triangles');
    const stats = await runCall(async (call) => {
      const graph = await StoredGraph.open(graphOf(command), { ...call, at: flags.at });
      const edges = flags.edge === undefined ? graph.info.edges : findEdgeTypes(graph.info, flags.edge);
      return graphStats(graph, edges, { ...flags, ...call });
    });
    if (flags.json) printJson(stats);
    else print(statsLines(stats).join('\n'));
  });
}

function statsLines({ name, vertices, edges }: GraphStats): string[] {
  const spread = ({ min, mean, max }: DegreeStats) =>
    `${formatCount(min)} to ${formatCount(max)}, mean ${mean.toFixed(2)}`;
  return [
    `graph ${name}`,
    ...Object.entries(vertices).map(([type, { count }]) => `vertex ${type}: ${counted(count, 'vertices')}`),
    ...Object.entries(edges).flatMap(([type, { count, outDegree, inDegree, components, triangles }]) => {
      const rows = [
        outDegree && ['out-degree', spread(outDegree)],
        inDegree && ['in-degree', spread(inDegree)],
        components === undefined ? undefined : ['components', formatCount(components)],
        triangles === undefined ? undefined : ['triangles', formatCount(triangles)],
      ];
      const known = rows.filter((row) => row !== undefined);
      return [`edge ${type}: ${counted(count, 'edges')}`, ...formatTable(known, '  ')];
    }),
  ];
}

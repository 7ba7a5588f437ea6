import { type Command, InvalidArgumentError } from 'commander';
import { type RankOptions, rankVertices } from '../../analysis/ranks.js';
import { StoredGraph } from '../../reader/table/index.js';
import {
  addFollowFlags,
  addSaveFlags,
  type FollowFlags,
  followedTypes,
  hasOneVertexType,
} from '../analysis-flags.js';
import { runCall } from '../call.js';
import { addGraphArgument, addResourceFlags, graphOf, positiveInteger, wholeNumber } from '../flags.js';
import { formatTable, print, printJson } from '../output.js';

interface RankFlags extends FollowFlags, RankOptions {
  readonly path?: string;
  readonly json?: boolean;
  readonly onlyWriter?: boolean;
}

export function define(command: Command): void {
  addFollowFlags(addGraphArgument(command))
    .description('print the vertices with the highest PageRank')
    .option('--top <n>', 'how many to print (default: 10)', wholeNumber)
    .option('--damping <share>', 'the chance of following an edge, not jumping (default: 0.85)', share)
    .option('--rounds <n>', 'stop after this many rounds, even if the scores still change', positiveInteger)
    .option('--json', 'print an array of { key, score }');
  addSaveFlags(command, "also store every vertex's score, as a new property group");
  command.option('--column <name>', 'the property that --save stores (default: rank)');
  addResourceFlags(command).action((_, flags: RankFlags) =>
    runCall(async (call) => {
      const { edge, path, json, onlyWriter, ...options } = flags;
      const graph = await StoredGraph.open(graphOf(command), { ...call, at: flags.at });
      const edges = followedTypes(graph.info, flags);
      const { top } = await rankVertices(graph, edges, { ...options, ...call });
      if (json) return printJson(top.map(({ key, score }) => ({ key, score })));
      const rows = top.map(({ type, key, score }) => [type, String(key), score.toPrecision(6)]);
      const shown = hasOneVertexType(edges) ? rows.map((row) => row.slice(1)) : rows;
      if (shown.length > 0) print(formatTable(shown).join('\n'));
    }),
  );
}

function share(text: string): number {
  if (/^(0?\.\d+|[01](\.0+)?)$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 1.');
}

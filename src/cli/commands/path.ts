import type { Command } from 'commander';
import { findPath, openForWalk } from '../../analysis/walks/shortest-path.js';
import type { ResourceOptions } from '../../runtime/index.js';
import { addFollowFlags, type FollowFlags, followedTypes, hasOneVertexType } from '../analysis-flags.js';
import { runCall } from '../call.js';
import { conditionsByType, type NameAndValue, pairs } from '../carve-flags.js';
import { type AtFlag, addGraphArgument, addResourceFlags, graphOf, keyFlag } from '../flags.js';
import { print, printJson } from '../output.js';

interface PathFlags extends FollowFlags, AtFlag, ResourceOptions {
  readonly from: string | string[];
  readonly to: string | string[];
  readonly fromType?: string;
  readonly toType?: string;
  readonly where?: NameAndValue[];
  readonly json?: boolean;
}

export function define(command: Command): void {
  addFollowFlags(addGraphArgument(command))
    .description('find a path between two vertices with the fewest edges, or with the least weight')
    .addOption(keyFlag('--from', "the first vertex's primary key").makeOptionMandatory())
    .addOption(keyFlag('--to', "the last vertex's primary key").makeOptionMandatory())
    .option('--from-type <type>', "the first vertex's type, if several have its key")
    .option('--to-type <type>', "the last vertex's type, if several have its key")
    .option(
      '--where <type=condition>',
      "use only the vertices or edges that pass, as in 'route=dist < 500'; repeatable",
      pairs('TYPE=CONDITION'),
    )
    .option('--json', 'print { keys, cost }, or null');
  addResourceFlags(command).action((_, flags: PathFlags) =>
    runCall(async (call) => {
      const { at, direction, weight, memory, threads, tempDir } = flags;
      const graph = await openForWalk(graphOf(command), { ...call, at, memory });
      const edges = followedTypes(graph.info, flags);
      const [from, to] = [vertexOf(flags.from, flags.fromType), vertexOf(flags.to, flags.toType)];
      const where = flags.where && conditionsByType(flags.where);
      const options = { direction, weight, where, memory, threads, tempDir, ...call };
      const path = await findPath(graph, edges, [from, to], options);
      if (flags.json) return printJson(path && { keys: path.keys, cost: path.cost });
      if (!path) return print('no path');
      const names = path.keys.map((key, step) =>
        hasOneVertexType(edges) ? key : `${path.types[step]} ${key}`,
      );
      print(`${names.join(' > ')}\n${weight ?? 'hops'}: ${path.cost}`);
    }),
  );
}

function vertexOf(key: string | string[], type?: string) {
  return type === undefined ? key : { type, key };
}

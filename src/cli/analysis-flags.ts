// The flags of the commands that run an algorithm.
import { type Command, Option } from 'commander';
import type { EdgeType } from '../analysis/index.js';
import type { GraphInfo } from '../info/index.js';
import { DIRECTIONS, type Direction } from '../reader/query/index.js';
import { moreNames } from './carve-flags.js';
import { findEdgeTypes } from './edge-types.js';
import { addOnlyWriterFlag } from './flags.js';

export interface FollowFlags {
  readonly edge: string[];
  readonly direction?: Direction;
  readonly weight?: string;
}

export function addFollowFlags(command: Command): Command {
  const direction = 'which way to follow edges (default: out; both if undirected)';
  return command
    .requiredOption(
      '-e, --edge <type>',
      'the edge types of this name, or SRC:EDGE:DST; repeatable',
      moreNames,
    )
    .addOption(new Option('--direction <way>', direction).choices(DIRECTIONS))
    .option('--weight <property>', "the edges' weight, which must not be negative");
}

export function followedTypes(graph: GraphInfo, { edge }: FollowFlags): EdgeType[] {
  const found = edge.flatMap((name) => findEdgeTypes(graph, name));
  return found.map(({ srcType, edgeType, dstType }) => [srcType, edgeType, dstType]);
}

/** A line can do without its vertex's type if the edges have only one. */
export function hasOneVertexType(edges: readonly EdgeType[]): boolean {
  return new Set(edges.flatMap(([src, , dst]) => [src, dst])).size === 1;
}

export function addSaveFlags(command: Command, help: string): Command {
  command.option('--save', help).option('--overwrite', 'let --save replace properties of the same names');
  return addOnlyWriterFlag(command);
}

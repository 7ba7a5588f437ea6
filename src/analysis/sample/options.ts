import { READ_RULES, type ReadOptions } from '../../archive/index.js';
import { GraphArError } from '../../errors.js';
import { DIRECTIONS, type Direction, isMany, type VertexId } from '../../reader/query/index.js';
import {
  ANYTHING,
  CALL_RULES,
  type CallOptions,
  COUNT,
  checkOptions,
  OBJECT,
  oneOf,
  type Rules,
} from '../../runtime/index.js';
import { EDGE_TYPES, type EdgeType } from '../open.js';

/** What to sample. */
export interface SampleOptions extends ReadOptions, CallOptions {
  /** For each hop, how many edges of each type to draw at a vertex; `Infinity` takes all. */
  readonly fanOut: readonly number[];
  /** Default: `out`, and `both` for an undirected edge type. */
  readonly direction?: Direction;
  /** The edge types to follow. By default all. */
  readonly edges?: readonly EdgeType[];
  /** The roots' ids. By default every vertex of their type. */
  readonly roots?: Iterable<VertexId>;
  /** Keeps this many of the roots, chosen at random. */
  readonly maxRoots?: number;
  /** A whole number. Default: 0. */
  readonly seed?: number;
  /** The roots in a batch. Default: 1,024. */
  readonly batchSize?: number;
  /** The properties to fill in, by vertex type. */
  readonly vertexProperties?: Readonly<Record<string, readonly string[]>>;
  /** The properties to fill in, by edge type as `SRC:EDGE:DST`. */
  readonly edgeProperties?: Readonly<Record<string, readonly string[]>>;
  /** Pairs for link prediction. */
  readonly links?: LinkOptions;
}

/** Pairs of a root and another vertex, whose neighbourhood is then sampled too. */
export interface LinkOptions {
  /** The edge type to predict. It starts at the roots' type. */
  readonly edge: EdgeType;
  /** How many vertices to draw that the root has such an edge to. Default: 1. */
  readonly positives?: number;
  /** How many to draw that it has none to. Default: 1. */
  readonly negatives?: number;
}

const [, isCount] = COUNT;

const RULES: Rules<SampleOptions> = {
  fanOut: [
    'an array with a whole number or Infinity for each hop',
    (counts) =>
      Array.isArray(counts) && Array.from(counts).every((count) => count === Infinity || isCount(count)),
  ],
  direction: oneOf(DIRECTIONS),
  edges: EDGE_TYPES,
  roots: ['an iterable of ids', isMany],
  maxRoots: COUNT,
  seed: COUNT,
  batchSize: ['a whole number from 1', (size) => isCount(size) && size !== 0],
  vertexProperties: OBJECT,
  edgeProperties: OBJECT,
  links: OBJECT,
  ...READ_RULES,
  ...CALL_RULES,
};

export function checkSampleOptions(options: SampleOptions): void {
  checkOptions('sampleNeighborhoods', options, RULES);
  if (options.links)
    checkOptions('links', options.links, { edge: ANYTHING, positives: COUNT, negatives: COUNT });
  if (options.fanOut === undefined)
    throw new GraphArError(
      'INVALID_ARGUMENT',
      'sampleNeighborhoods needs the option "fanOut", such as [10, 10]',
    );
}

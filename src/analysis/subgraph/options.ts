import type { PlainOptions } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { type Condition, DIRECTIONS, type Direction } from '../../reader/query/index.js';
import {
  checkOptions,
  FLAG,
  isObject,
  NAME,
  oneOf,
  type Rule,
  type Rules,
  recordOf,
} from '../../runtime/index.js';
import { ANALYSIS_RULES, type AnalysisOptions } from '../job.js';
import type { EdgeType } from '../open.js';

/** An edge type with a direction of its own. */
interface DirectedEdgeType {
  readonly type: EdgeType;
  readonly direction?: Direction;
}

/** The edges to follow: one edge type or several, each with a direction of its own if need be. */
export type EdgeChoice = EdgeType | readonly (EdgeType | DirectedEdgeType)[];

export interface FollowOptions extends AnalysisOptions, PlainOptions {
  /** Which way edges are followed. Default: `both` for an undirected edge type, otherwise `out`. */
  readonly direction?: Direction;
}

export interface WalkOptions extends FollowOptions {
  /**
   * By type, the condition that a vertex or an edge must pass to be used. It may be text, such as `age >= 18`.
   * An edge type is `EDGE` or `SRC:EDGE:DST`. The vertices that the call names need not pass.
   */
  readonly where?: Readonly<Record<string, Condition | string>>;
}

export interface WeightOption {
  /** A numeric property of the edges. Each value must be finite, and not below 0. */
  readonly weight?: string;
}

const CONDITION: Rule = ['a condition', (value) => typeof value === 'string' || isObject(value)];

export const FOLLOW_RULES: Rules<FollowOptions> = {
  direction: oneOf(DIRECTIONS),
  bigint: FLAG,
  ...ANALYSIS_RULES,
};
export const WALK_RULES: Rules<WalkOptions> = {
  where: recordOf(CONDITION, 'an object of conditions by type'),
  ...FOLLOW_RULES,
};
export const WEIGHT_RULE: Rules<WeightOption> = { weight: NAME };

export function edgeTypesOf(choice: EdgeChoice): DirectedEdgeType[] {
  if (!Array.isArray(choice) || choice.length === 0) {
    const reason = "name an edge type, as in ['person', 'knows', 'person'], or an array of them";
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  const items = (typeof choice[0] === 'string' ? [choice] : choice) as readonly (
    | EdgeType
    | DirectedEdgeType
  )[];
  return items.map((item) => {
    const directed = (Array.isArray(item) ? { type: item } : item) as DirectedEdgeType;
    checkOptions('an edge type with a direction', directed, {
      type: ['three names', Array.isArray],
      direction: oneOf(DIRECTIONS),
    });
    return directed;
  });
}

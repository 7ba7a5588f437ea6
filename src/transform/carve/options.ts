import type { Condition } from '../../reader/query/index.js';
import { COUNT, isObject, listOf, NAME, type Rule, type Rules, recordOf, TEXT } from '../../runtime/index.js';

/**
 * Which part of the source a transform writes, and under which names. All names are the source's. An edge type
 * is `SRC:EDGE:DST`, or `EDGE` for all that have this name.
 */
export interface CarveOptions {
  /** The types to keep. An edge type brings its ends. If none is named, the edges among the vertex types stay. */
  readonly only?: readonly string[];
  /** What to leave out, each `TYPE` or `TYPE.PROPERTY`. A vertex type takes its edges with it. */
  readonly drop?: readonly string[];
  /** New names, by `TYPE` or `TYPE.PROPERTY`. */
  readonly rename?: Readonly<Record<string, string>>;
  /** By type, the condition that its vertices or edges must pass. It may be text, such as `age >= 18`. */
  readonly where?: Readonly<Record<string, Condition | string>>;
  /** Primary keys by vertex type. Only the vertices within `hops` edges of them are kept. */
  readonly around?: Readonly<Record<string, readonly (string | number | bigint | Date)[]>>;
  /** How many edges to follow from `around`, in either direction. Default: 1. */
  readonly hops?: number;
}

const NAMES = listOf(NAME, 'an array of names');
const CONDITION: Rule = ['a condition', (value) => TEXT[1](value) || isObject(value)];
const KEYS: Rule = ['an array of keys', Array.isArray];

export const CARVE_RULES: Rules<CarveOptions> = {
  only: NAMES,
  drop: NAMES,
  rename: recordOf(NAME, 'an object of new names by old name'),
  where: recordOf(CONDITION, 'an object of conditions by type'),
  around: recordOf(KEYS, 'an object of arrays of keys by vertex type'),
  hops: COUNT,
};

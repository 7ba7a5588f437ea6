// Primary keys to dense ids.
export { chooseEnds, findEndChoice, type KnownKeys, pairOf, SAMPLED_EDGES } from './choose-ends.js';
export type { EndpointOptions, EndpointReport } from './endpoints.js';
export { ENDPOINT_POLICIES, type EndpointPolicy, isKeyFault, KeyFaultLog } from './faults.js';
export { type EndpointPairOptions, IndexGenerator, type NumberingOptions } from './index-generator.js';
export { allocateWords, KeyIndex, keyIndexBytes } from './key-index.js';
export { isKeyType, KEY_TYPES, type KeyTable, type KeyType, lookupKeys } from './key-table.js';
export { VertexIndexMapping } from './mapping.js';
export {
  addVertexKeys,
  checkEndIds,
  findEnds,
  findNullKeys,
  findOrCreateEnds,
  REPEATED_KEY,
  UNKNOWN_KEY,
} from './resolver.js';
export type { IndexInput } from './tables.js';

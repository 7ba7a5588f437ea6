// Primary keys to dense ids.
export * from './buckets.js';
export * from './choose-ends.js';
export type { EndpointOptions, EndpointReport } from './endpoints.js';
export { ENDPOINT_POLICIES, type EndpointPolicy, isKeyFault, KeyFaultLog } from './faults.js';
export { HASH_BITS, hashKeys } from './hash-keys.js';
export { type EndpointPairOptions, IndexGenerator, type NumberingOptions } from './index-generator.js';
export { allocateWords, canHold, KeyIndex, reservableKeys } from './key-index.js';
export { isKeyType, KEY_TYPES, type KeyTable, type KeyType, lookupKeys } from './key-table.js';
export { VertexIndexMapping } from './mapping.js';
export {
  addVertexKeys,
  alternate,
  asKeys,
  checkEndIds,
  checkFoundEnds,
  findEnds,
  findNullKeys,
  findOrCreateEnds,
  type OnKeyFault,
  REPEATED_KEY,
  separate,
  UNKNOWN_KEY,
} from './resolver.js';
export { bucketKeysAs, type KeyQuestion, SpilledKeys } from './spilled-keys.js';
export type { IndexInput } from './tables.js';

// The properties that DeepGNN's keys become. Import and export both go by them.
import type { DataType, Field, ScalarType } from '../../column/index.js';

/** The keys that every node has, and every edge. */
export const NODE_FIELDS: readonly Field[] = [
  { name: 'node_id', type: 'int64' },
  { name: 'node_type', type: 'int32' },
  { name: 'node_weight', type: 'double' },
];
export const EDGE_FIELDS: readonly Field[] = [
  { name: 'src_id', type: 'int64' },
  { name: 'dst_id', type: 'int64' },
  { name: 'edge_type', type: 'int32' },
  { name: 'weight', type: 'double' },
];
/** The keys that temporal graphs add. */
export const TIME_FIELDS: readonly Field[] = [
  { name: 'created_at', type: 'int64' },
  { name: 'removed_at', type: 'int64' },
];

export const BINARY = 'binary_feature';

const ITEM_TYPES = new Map<string, ScalarType>([
  ['float16', 'float'],
  ['float32', 'float'],
  ['float', 'float'],
  ['float64', 'double'],
  ['double', 'double'],
  ['int8', 'int32'],
  ['uint8', 'int32'],
  ['int16', 'int32'],
  ['uint16', 'int32'],
  ['int32', 'int32'],
  ['uint32', 'int64'],
  ['int64', 'int64'],
  ['uint64', 'int64'],
]);

/** The type of the values under a key such as `sparse_float_feature`; none if the key holds no features. */
export function valuesType(key: string): DataType | undefined {
  if (key === BINARY) return 'string';
  const item = ITEM_TYPES.get(/^(?:sparse_)?(\w+)_feature$/.exec(key)?.[1] ?? '');
  return item && `list<${item}>`;
}

export function isSparse(key: string): boolean {
  return key.startsWith('sparse_');
}

/** GraphAr has no unsigned type, so a uint64 feature that passes int64 is kept as digits. */
export function mayPassInt64(name: string): boolean {
  return /^(uint64_feature_\d+|sparse_uint64_feature_\d+_values)$/.test(name);
}

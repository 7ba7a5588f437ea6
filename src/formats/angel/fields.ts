// The properties that Angel's numbers become. Import and export both go by them.
import type { Field } from '../../column/index.js';

export const ID: Field = { name: 'id', type: 'int64' };
export const TYPE: Field = { name: 'type', type: 'int32' };
export const WEIGHT: Field = { name: 'weight', type: 'float' };
export const LABEL: Field = { name: 'label', type: 'float' };
export const DENSE: Field = { name: 'features', type: 'list<float>' };
export const SPARSE: readonly Field[] = [
  { name: 'feature_indices', type: 'list<int32>' },
  { name: 'feature_values', type: 'list<float>' },
];
export const ENDS: readonly Field[] = [
  { name: 'src', type: 'int64' },
  { name: 'dst', type: 'int64' },
];

// One archive to another.
export { checkCompatible } from './compatibility.js';
export { GraphTransformer, TRANSFORM_RULES, type TransformOptions } from './graph-transformer.js';
export { sourceFileTest } from './overlap.js';
export { TransformPlan } from './plan.js';

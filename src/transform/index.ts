// One archive to another.
export { GraphTransformer } from './graph-transformer.js';
export {
  planRelayout,
  planTransform,
  TRANSFORM_RULES,
  type TransformOptions,
  TransformPlan,
} from './plan.js';

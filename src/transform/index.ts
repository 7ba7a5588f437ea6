// One archive to another.
export { GraphTransformer } from './graph-transformer.js';
export * from './plan.js';

// One archive to another.
export type { CarveOptions } from './carve/options.js';
export { GraphTransformer } from './graph-transformer.js';
export * from './plan.js';

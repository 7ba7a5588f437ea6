// One archive to another.
export type { CarveOptions } from './carve/options.js';
export { GraphTransformer } from './graph-transformer.js';
export { ORDER_RULES, type OrderOptions } from './order/locality.js';
export * from './plan.js';
export { writeImported } from './write-imported.js';

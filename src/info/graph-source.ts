import type { CallOptions } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { GraphInfo } from './graph-info.js';

/** A graph file, the folder that holds one, a URL of either, or a definition with a prefix. */
export type GraphSource = string | URL | GraphInfo;

/** Loads the definition, unless the source is one already. */
export async function graphInfoOf(
  source: GraphSource,
  { store, signal, onWarning }: CallOptions & { store?: Store },
): Promise<GraphInfo> {
  return source instanceof GraphInfo ? source : GraphInfo.load(source, { store, signal, onWarning });
}

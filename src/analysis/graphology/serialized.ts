/** The attribute that holds a node's or an edge's type. sigma.js would take one named `type` for a shape. */
export const TYPE = ':TYPE';

type Attributes = Record<string, unknown>;

/** A graph in graphology's own form: what its `Graph.from` takes, and its `graph.export()` gives. */
export interface GraphologyData {
  attributes: Attributes;
  options: { type?: 'directed' | 'undirected' | 'mixed'; multi?: boolean; allowSelfLoops?: boolean };
  nodes: { key: string; attributes?: Attributes }[];
  edges: { key?: string; source: string; target: string; attributes?: Attributes; undirected?: boolean }[];
}

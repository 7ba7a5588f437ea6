import type { GraphFileFormat, GraphFormat } from '../format.js';

/** The one flag for all formats that have a whole graph in one file. */
export function anyGraphFile(formats: readonly GraphFileFormat[]): GraphFormat {
  const help = `a file that holds a whole graph: ${formats.map(({ title }) => title).join(', ')}`;
  return {
    name: 'graph-file',
    inputs: [{ name: 'graph', flag: '--graph', help, required: 'the graph file' }],
    load: async () => (await import('./read.js')).graphFileReader(formats),
  };
}

/** Matches the start of an XML document with this root element. */
export function xmlRoot(name: string): RegExp {
  return new RegExp(`^\\s*<(?:[^]*?<)??(?:[\\w.-]+:)?${name}[\\s>]`);
}

import type { Format } from '../shared/format.js';

/** Two ends and a Python dict. Names with spaces match too, so that they get a clear error. */
const EDGE = /^([^{\t,;|]+ [^{\t,;|]+ |[^{\t,;|]+([\t,;|])[^{\t,;|]+\2)\{['}]/;

/** What NetworkX's `write_edgelist` writes by default. */
export const networkx = {
  tables: [
    {
      name: 'networkx',
      title: "NetworkX's edge list",
      matches(start) {
        const lines = start.split('\n').filter((line) => line.trim() !== '' && line[0] !== '#');
        // An empty dict may be JSON too, which is common in tables but not between blanks.
        return EDGE.test(lines[0] ?? '') && (lines[0].includes(' {}') || start.includes("{'"));
      },
      load: async () => (await import('./sniff.js')).sniffEdgeList,
    },
  ],
} as const satisfies Format;

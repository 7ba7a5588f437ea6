import { oneOf } from '../../runtime/index.js';
import type { Format } from '../shared/format.js';

/** One JSON object with an array of nodes and one of edges, as NetworkX, D3 and graphology have it. */
export const nodeLink = {
  graphFile: {
    title: 'node-link JSON',
    start: /^\s*\{/,
    load: async () => (await import('./read.js')).readNodeLink,
  },
  output: {
    name: 'node-link',
    options: {
      nodeLinkStyle: {
        rule: oneOf(['networkx', 'd3', 'graphology']),
        flag: '--node-link-style <style>',
        help: 'for node-link, who will read it: networkx (default), d3 or graphology',
      },
    },
    load: async () => (await import('./write.js')).planNodeLink,
  },
} as const satisfies Format;

import type { Format } from '../shared/format.js';

const EXTENSION = /^(json|jsonl|ndjson)$/;

/** JSON with an object on each line, or with one array of objects. */
export const json = {
  tables: [
    {
      name: 'jsonl',
      title: 'JSON Lines',
      matches: (start, extension) =>
        /^\s*\{\s*["}]/.test(start) || (EXTENSION.test(extension) && !/^\s*\[/.test(start)),
      load: async () => (await import('./sniff.js')).sniffJson('jsonl'),
    },
    {
      name: 'json',
      title: 'a JSON array',
      matches: (start, extension) =>
        /^\s*\[\s*(\{|\]\s*$)/.test(start) || (EXTENSION.test(extension) && /^\s*\[/.test(start)),
      load: async () => (await import('./sniff.js')).sniffJson('json'),
    },
  ],
  output: {
    name: 'json',
    load: async () => (await import('../shared/output.js')).plainTables('json', 'jsonl'),
  },
} as const satisfies Format;

import type { Format } from '../shared/format.js';

/** Text with any delimiter. */
export const csv = {
  tables: [{ name: 'csv', title: 'CSV', load: async () => (await import('./sniff.js')).sniffCsv }],
} as const satisfies Format;

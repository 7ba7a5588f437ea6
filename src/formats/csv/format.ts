import { FLAG } from '../../runtime/index.js';
import type { Format } from '../shared/format.js';

/** Text with any delimiter. */
export const csv = {
  tables: [{ name: 'csv', title: 'CSV', load: async () => (await import('./sniff.js')).sniffCsv }],
  output: {
    name: 'csv',
    options: {
      escapeFormulas: {
        rule: FLAG,
        flag: '--escape-formulas',
        help: "in CSV, put ' before text that a spreadsheet would run as a formula",
      },
    },
    load: async () => (await import('./write.js')).planCsv,
  },
} as const satisfies Format;

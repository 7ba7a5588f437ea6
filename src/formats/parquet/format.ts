import type { Format } from '../shared/format.js';

/** Apache Parquet. */
export const parquet = {
  tables: [
    {
      name: 'parquet',
      title: 'Parquet',
      // A header such as `PAR1,PAR2` is text, so a control character must follow soon.
      magic: /^PAR[1E].{0,32}[^\t\n\r -\xff]/s,
      extensions: ['parquet'],
      load: async () => (await import('../shared/binary/columnar-file.js')).columnarOpener('parquet'),
    },
  ],
  output: {
    name: 'parquet',
    compresses: true,
    load: async () => (await import('../shared/output.js')).plainTables('parquet'),
  },
} as const satisfies Format;

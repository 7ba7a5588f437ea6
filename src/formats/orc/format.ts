import type { Format } from '../shared/format.js';

/** Apache ORC. */
export const orc = {
  tables: [
    {
      name: 'orc',
      title: 'ORC',
      // A header such as `ORCID` is text, so a control character must follow soon.
      magic: /^ORC.{0,32}[^\t\n\r -\xff]/s,
      extensions: ['orc'],
      load: async () => (await import('../shared/binary/columnar-file.js')).columnarOpener('orc'),
    },
  ],
  output: {
    name: 'orc',
    compresses: true,
    load: async () => (await import('../shared/output.js')).plainTables('orc'),
  },
} as const satisfies Format;

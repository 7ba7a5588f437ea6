// A format for tests: the line `TOY`, and then `FROM>TO` for each road.
import { batchOf, getColumn } from '../../src/column/index.js';
import { textColumn } from '../../src/convert/index.js';
import { outputTable } from '../../src/formats/shared/output.js';
import { TEXT } from '../../src/runtime/index.js';
import { textAt } from '../../src/text/index.js';

const FIELDS = ['from', 'to'].map((name) => ({ name, type: 'string', fileType: 'string' }));

/** The roads of a file. `at` is 0 for a column of starts, and 1 for one of ends. */
async function* roads(file, columns) {
  const lines = new TextDecoder()
    .decode(await file.read(0, file.size))
    .split('\n')
    .slice(1, -1);
  const column = (at) => textColumn({ length: lines.length }, (row) => lines[row].split('>')[at]);
  yield batchOf(
    lines.length,
    columns.map(({ name, at }) => [name, column(at)]),
  );
}

const openTable = async (file) => ({ columns: FIELDS, pieces: (columns) => roads(file, columns) });

async function readGraph(files) {
  const pieces = () =>
    roads(
      files.roads[0],
      FIELDS.map(({ name }, at) => ({ name, at })),
    );
  return {
    vertices: [{ type: 'town', table: { fields: [{ name: 'name', type: 'string' }], async *pieces() {} } }],
    edges: [{ srcType: 'town', edgeType: 'road', dstType: 'town', table: { fields: FIELDS, pieces } }],
  };
}

async function planOutput({ edges }, { arrowMark = '>' }) {
  const line = (batch, row) =>
    ['src', 'dst'].map((name) => textAt(getColumn(batch, name), row)).join(arrowMark);
  const header = async () => new TextEncoder().encode('TOY\n');
  const encodeSegment = async ({ batches }) => {
    const lines = batches.flatMap((batch) => Array.from(batch, (_, row) => `${line(batch, row)}\n`));
    return { bytes: new TextEncoder().encode(lines.join('')) };
  };
  return { extension: 'toy', tables: edges.map((table) => outputTable(table, { header, encodeSegment })) };
}

export const toy = {
  tables: [{ name: 'toy', title: 'a toy', magic: /^TOY\n/, extensions: [], load: async () => openTable }],
  graph: {
    name: 'toy',
    inputs: [{ name: 'roads', flag: '--toy', help: 'a road on each line', required: 'the roads' }],
    load: async () => readGraph,
  },
  output: {
    name: 'toy',
    options: { arrowMark: { rule: TEXT, flag: '--arrow-mark <text>', help: 'for toy, what joins the ends' } },
    load: async () => planOutput,
  },
};

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
// Worker threads need the built package.
import { GraphTransformer, importGraph } from '../../../dist/graphar.js';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import { graphar } from '../../support/cli.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless, describeWithData } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { countThreadMessages } from '../../support/threads.js';
import { inLists, missing, official, python } from './peers.js';

const { GARCHECK = '' } = process.env;
const lacksGarcheck = missing || (!existsSync(GARCHECK) && 'GARCHECK does not name a file');

const strings = (...names) => names.map((name) => ({ name, type: 'string' }));
const TYPES = {
  vertices: [
    { type: 'person', fields: [{ name: 'id', type: 'int64' }, ...strings('firstName', 'lastName')] },
  ],
  edges: [{ edgeType: 'knows', fields: strings('creationDate') }],
};

describeWithData(
  'GAR_TEST_DATA',
  "ldbc_sample, from Parquet to the official transformer's CSV and ORC",
  (data) => {
    const source = join(data, 'ldbc_sample/parquet/ldbc_sample.graph.yml');

    async function transformed() {
      const [definition, folder] = [join(data, 'transformer'), tempFolder()];
      for (const name of readdirSync(definition))
        writeFileSync(join(folder, name), readFileSync(join(definition, name)));
      const file = join(folder, 'ldbc_sample.graph.yml');
      await GraphTransformer.transform(source, file);
      return file;
    }

    describeUnless(missing, 'the official reader', () => {
      test('walks the result', async () => {
        const { vertices, edges } = await readGraph(source);
        const person = vertices.person.map(({ id, firstName, lastName }) => ({ id, firstName, lastName }));
        expect([person.length, edges['person:knows:person'].length]).toEqual([903, 6626]);
        expect(await official.read(await transformed(), TYPES)).toEqual(
          inLists({ vertices: { person }, edges }, ['ordered_by_source', 'unordered_by_dest']),
        );
      });
    });

    describeUnless(lacksGarcheck, 'garcheck', () => {
      test('finds the result well formed and equal to its source', async () => {
        const verdict = execFileSync(python, [GARCHECK, '--strict', await transformed(), source], {
          encoding: 'utf8',
        });
        expect(verdict).toContain('7 counts and digests agree');
      });
    });
  },
);

/** The archive in each file type gets one of these layouts, and its three copies get the other three. */
const LAYOUTS = [
  { adjLists: ['ordered_by_source'], vertexChunkSize: 200, edgeChunkSize: 1024 },
  { adjLists: ['ordered_by_source', 'ordered_by_dest'], vertexChunkSize: 333, edgeChunkSize: 500 },
  { adjLists: ['unordered_by_dest'], vertexChunkSize: 2 ** 18, edgeChunkSize: 2 ** 22 },
  { adjLists: ['unordered_by_source', 'ordered_by_dest'], vertexChunkSize: 1000, edgeChunkSize: 4099 },
];

/** The counts and digests that garcheck.py gives a well formed archive. They do not depend on its layout. */
function digestsOf(graphFile, flags = ['--strict']) {
  return JSON.parse(execFileSync(python, [GARCHECK, ...flags, graphFile], { encoding: 'utf8' }));
}

/** `prepare` may fill the folder that it gets, and gives a graph file. `counts` holds the rows of some of its types. */
function describeEveryPair(prepare, counts) {
  describeUnless(lacksGarcheck, 'garcheck finds it unchanged', () => {
    let [prepared, original, expected] = ['', '', {}];
    beforeAll(async () => {
      prepared = mkdtempSync(join(tmpdir(), 'graphar-original-'));
      original = await prepare(prepared);
      expected = digestsOf(original, []);
      for (const [type, count] of Object.entries(counts)) expect(expected[type]['(count)']).toBe(count);
    });
    afterAll(() => rmSync(prepared, { recursive: true }));

    test.each(FILE_TYPES)('from %s to each other file type, on threads', async (from) => {
      const home = tempFolder();
      const first = FILE_TYPES.indexOf(from);
      const relayout = (source, fileType, at) =>
        GraphTransformer.relayout(source, join(home, fileType), {
          ...LAYOUTS[at % LAYOUTS.length],
          ...{ name: 'g', fileType, threads: 2, ...quiet },
        });
      await relayout(original, from, first);
      for (const [step, to] of FILE_TYPES.filter((other) => other !== from).entries()) {
        const { messages } = await countThreadMessages(() =>
          relayout(join(home, from), to, first + step + 1),
        );
        expect(messages, `messages to threads, for ${to}`).toBeGreaterThan(0);
        expect(digestsOf(join(home, to, 'g.graph.yml')), to).toEqual(expected);
      }
    });
  });
}

describeWithData('GAR_TEST_DATA', 'ldbc_sample', (data) => {
  const source = join(data, 'ldbc_sample/parquet/ldbc_sample.graph.yml');
  describeEveryPair(() => source, { person: 903, 'person:knows:person': 6626 });

  describeUnless(lacksGarcheck, 'the command line', () => {
    // Small chunks of CSV once gave a worker a buffer that the main thread still read.
    test('takes it to CSV in small chunks, and back to Parquet', () => {
      const cwd = tempFolder();
      for (const args of [
        [source, '--out', 'a', '--format', 'csv', '--vertex-chunk-size', '200'],
        ['a', '--out', 'b', '--format', 'parquet'],
      ]) {
        const { status, stderr } = graphar(['transform', ...args, '--threads', '2'], { cwd });
        expect(status, stderr).toBe(0);
      }
      expect(digestsOf(join(cwd, 'b/ldbc_sample.graph.yml'))).toEqual(digestsOf(source, []));
    });
  });
});

describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
  const files = { vertices: [{ path: join(data, 'nodes.csv') }], edges: [{ path: join(data, 'edges.csv') }] };
  const imported = async (folder) => {
    await importGraph(files, folder, { name: 'air', ...quiet });
    return join(folder, 'air.graph.yml');
  };
  describeEveryPair(imported, { airport: 3504, 'airport:route:airport': 50_637 });
});

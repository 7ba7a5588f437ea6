import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { HARBOURS } from '../../../gar-test-data/harbours.js';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import { ADJ_LIST_TYPES } from '../../../src/info/adj-list.js';
import { quiet, readGraph, sortRows } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { run } from '../../support/packed.js';
import { contentOf, numberedGraph, writePlainGraph } from '../../support/plain-graphs.js';
import { tempFolder } from '../../support/temp.js';
import { CURRENT, RELEASES } from './releases.js';

/** Enough vertices for a key index, in several chunks. */
const KEYED = numberedGraph({
  vertexCount: 20_000,
  vertexChunkSize: 6000,
  edgeChunkSize: 1000,
  ends: Array.from({ length: 5000 }, (_, at) => [(at * 7919) % 20_000, (at * at) % 20_000]),
});

/** The size and CRC-32 of the YAML, the counts and the key indexes, by path. A chunk's encoding may change. */
function storedFiles(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter(
    (path) => statSync(join(folder, path)).isFile() && !/^_graphar.(?!keys)/.test(path),
  );
  expect(paths.length).toBeGreaterThan(10);
  const describeFile = (bytes) => `${bytes.length} bytes, CRC ${crc32(bytes)}`;
  return Object.fromEntries(
    paths.map((path) => [
      path,
      /chunk\d+$/.test(path) ? 'a chunk' : describeFile(readFileSync(join(folder, path))),
    ]),
  );
}

async function expectWhole(folder, content) {
  expect(await readGraph(folder)).toEqual(content);
  const report = await CURRENT.library().checkGraph(folder);
  expect(report).toMatchObject({ ok: true, faults: [] });
  const chunks = Object.keys(storedFiles(folder)).filter((path) => /chunk\d+$/.test(path));
  expect(report.checksums).toBeGreaterThanOrEqual(chunks.length);
}

for (const release of RELEASES) {
  /** Has the release and the current code each fill a folder, and gives the release's once their files agree. */
  async function writtenAlike(write) {
    const [theirs, ours] = [tempFolder(), tempFolder()];
    await write(release, theirs);
    await write(CURRENT, ours);
    expect(storedFiles(ours)).toEqual(storedFiles(theirs));
    expect(await readGraph(ours)).toEqual(await readGraph(theirs));
    expect(await release.library().checkGraph(ours)).toMatchObject({ ok: true, faults: [] });
    return theirs;
  }

  describeUnless(
    release.missing,
    `what release ${release.commit} stores opens whole, and is written alike`,
    () => {
      describe.each(FILE_TYPES)('in %s', (fileType) => {
        const write = (build, folder, graph) =>
          writePlainGraph(folder, graph, { library: build.library(), fileType, adjLists: ADJ_LIST_TYPES });

        test('every data type, with labels and all four lists', async () => {
          const folder = await writtenAlike((build, out) => write(build, out, HARBOURS));
          await expectWhole(folder, contentOf(HARBOURS));
        });

        test('after an append of vertices, edges and a property group', async () => {
          const folder = await writtenAlike(async (build, out) => {
            const { appendGraph, GraphWriter } = build.library();
            await write(build, out, HARBOURS);
            const rows = new GraphWriter()
              .putVertexData('beacon', [{ key: 'Far Ledge' }])
              .putEdgeData(['beacon', 'marks', 'harbour'], [{ src: 'Far Ledge', dst: -7n }]);
            await appendGraph(out, rows, quiet);
            await appendGraph(
              out,
              new GraphWriter().putVertexData('beacon', [{ key: 'Skerry', height: 9.5 }]),
              quiet,
            );
          });
          const content = contentOf(HARBOURS);
          content.vertices.beacon = [
            { key: 'North Mole', height: null },
            { key: 'Skerry', height: 9.5 },
            { key: 'Far Ledge', height: null },
          ];
          content.edges['beacon:marks:harbour'].push({ src: 2, dst: 1 });
          await expectWhole(folder, content);
        });

        test('a key index, extended by an append', async () => {
          const folder = await writtenAlike(async (build, out) => {
            const { appendGraph, GraphWriter } = build.library();
            await write(build, out, KEYED);
            await appendGraph(out, new GraphWriter().putVertexData('node', [{ key: -5n }]), quiet);
          });
          expect(existsSync(join(folder, '_graphar/keys/vertex/node/index'))).toBe(true);
          const content = contentOf(KEYED);
          await expectWhole(folder, {
            ...content,
            vertices: { node: [...content.vertices.node, { key: -5n }] },
          });
          const nodes = (await CURRENT.library().GraphReader.open(folder)).vertices('node');
          const ids = await Promise.all([0n, 12_345n, -5n, 20_000n].map((key) => nodes.findByKey(key)));
          expect(ids).toEqual([0, 12_345, 20_000, undefined]);
        });
      });

      test('an import and a transform by the command line, large enough for threads', async () => {
        const input = tempFolder();
        const people = Array.from({ length: 30_000 }, (_, id) => ({
          id: BigInt(3 * id),
          name: `n${id % 977}`,
        }));
        const knows = Array.from({ length: 150_000 }, (_, at) => ({
          src: (at * 7919) % people.length,
          dst: (at * at) % people.length,
          weight: at + 0.25,
        }));
        const save = (name, lines) => writeFileSync(join(input, name), `${lines.join('\n')}\n`);
        save('person.csv', ['id,name', ...people.map(({ id, name }) => `${id},${name}`)]);
        save('knows.csv', [
          'src,dst,weight',
          ...knows.map(({ src, dst, weight }) => `${3 * src},${3 * dst},${weight}`),
        ]);
        const graphar = ({ cli }, words, ...paths) => run(input, 'node', cli, ...words.split(' '), ...paths);

        const files = '--vertices person=person.csv --edges person:knows:person=knows.csv';
        const imported = await writtenAlike((build, out) =>
          graphar(build, `import ${files} --vertex-chunk-size 8000 --threads 2 --out`, out),
        );
        const layout = '--format orc --adj-list ordered_by_dest --edge-chunk-size 20000';
        const transformed = await writtenAlike((build, out) =>
          graphar(build, `transform ${layout} --threads 2 --out`, out, imported),
        );
        const content = { vertices: { person: people }, edges: { 'person:knows:person': sortRows(knows) } };
        for (const folder of [imported, transformed]) await expectWhole(folder, content);
      });
    },
  );
}

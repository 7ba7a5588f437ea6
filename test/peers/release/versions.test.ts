// Archives pass between the current code, the release before versions, and readers that we did not write.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import { graphar } from '../../support/cli.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { contentOf, graphFileOf, numberedGraph, writePlainGraph } from '../../support/plain-graphs.js';
import { tempFolder } from '../../support/temp.js';
import { inLists, missing, official, python } from '../interop/peers.js';
import { CURRENT, RELEASES } from './releases.js';

const { GARCHECK = '' } = process.env;
const [FIRST] = RELEASES;
const SIGNAL_HOOK = new URL('../../cli/signal-at.js', import.meta.url).href;
const adjLists = ['ordered_by_source', 'ordered_by_dest'];

/** A star of `count` vertices around vertex 0. With 6, no part fills its last chunk, which the official reader needs. */
function star(count) {
  const ends = Array.from({ length: count - 1 }, (_, at) => [0, at + 1]);
  return numberedGraph({ vertexCount: count, vertexChunkSize: 3, edgeChunkSize: 4, ends });
}

function writeStar(build, folder, count, options = {}) {
  return writePlainGraph(folder, star(count), {
    library: build.library(),
    fileType: 'parquet',
    adjLists,
    ...options,
  });
}

/** Writes the YAML and the data in one commit, in place of any graph that is there. */
async function overwriteStar(build, folder, count, options = {}) {
  const source = await writeStar(build, tempFolder(), count);
  await build.library().GraphTransformer.relayout(source, folder, { overwrite: true, ...quiet, ...options });
}

/** Makes the star of `id` vertices one of `id + 1`. */
function grow(build, folder, id, options = {}) {
  const { appendGraph, GraphWriter } = build.library();
  const rows = new GraphWriter()
    .putVertexData('node', [{ key: BigInt(id) }])
    .putEdgeData(['node', 'link', 'node'], [{ src: 0n, dst: BigInt(id), serial: BigInt(id - 1) }]);
  return appendGraph(folder, rows, { ...quiet, ...options });
}

/** Reads a star of `count` vertices with that build, by `check` and by look-ups. */
async function expectStar(build, folder, count) {
  const { checkGraph, GraphReader } = build.library();
  const report = await checkGraph(folder);
  expect(report).toMatchObject({
    ok: true,
    vertices: { node: count },
    edges: { 'node:link:node': count - 1 },
  });
  expect(report.warnings.filter((warning) => warning.includes('_graphar'))).toEqual([]);
  expect(report.checksums).toBeGreaterThan(10);
  const graph = await GraphReader.open(folder);
  expect(await graph.vertices('node').findByKey(BigInt(count - 1))).toBe(count - 1);
  const others = Array.from({ length: count - 1 }, (_, at) => BigInt(at + 1));
  expect([...(await graph.edges('node', 'link', 'node').neighbors(0))]).toEqual(others);
}

async function operationsOf(folder) {
  return (await CURRENT.library().listVersions(folder)).map(({ operation }) => operation);
}

describeUnless(FIRST.missing, `an archive of release ${FIRST.commit}`, () => {
  test.each(FILE_TYPES)('in %s gains a manifest at its next write', async (fileType) => {
    const folder = tempFolder();
    await writeStar(FIRST, folder, 5, { fileType });
    expect(await operationsOf(folder)).toEqual([]);
    await grow(CURRENT, folder, 5, { keepVersions: 3 });
    expect(await operationsOf(folder)).toEqual(['adopt', 'append']);
    expect(await readGraph(folder, { at: 1 })).toEqual(contentOf(star(5)));
    expect(await readGraph(folder)).toEqual(contentOf(star(6)));
  });

  // The overwrite has fewer chunks than the graph that it replaces, so it also removes files.
  test.each([
    ['an import', 'transform source --out g', undefined, 5],
    ['an overwrite', 'transform source --out g --overwrite', 8, 5],
    ['an append', 'append g --vertices node=node.csv --edges node:link:node=link.csv', 8, 9],
  ])('that %s left half published opens whole, and can be written', async (_, words, before, after) => {
    const template = tempFolder();
    await writeStar(FIRST, join(template, 'source'), 5);
    if (before) await writeStar(FIRST, join(template, 'g'), before);
    writeFileSync(join(template, 'node.csv'), 'key\n8\n');
    writeFileSync(join(template, 'link.csv'), 'src,dst,serial\n0,8,7\n');
    const runUntil = (SIGNAL_AT) => {
      const cwd = tempFolder();
      cpSync(template, cwd, { recursive: true });
      const { signal, output } = spawnSync(
        process.execPath,
        ['--import', SIGNAL_HOOK, FIRST.cli, ...words.split(' ')],
        {
          cwd,
          env: { ...process.env, SIGNAL_AT },
          stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
        },
      );
      return { folder: join(cwd, 'g'), signal, told: String(output[3]) };
    };
    const renames = JSON.parse(runUntil('').told);
    // That release commits by replacing its lock.
    const commit = renames.findLastIndex((path) => path.endsWith('_graphar.lock'));
    const last = renames.length - 1;
    expect(last - commit).toBeGreaterThan(8);

    for (const at of [commit, commit + 1, commit + 3, (commit + last) >> 1, last - 2, last - 1, last]) {
      const { folder, signal } = runUntil(`SIGKILL:${at}`);
      expect(signal).toBe('SIGKILL');
      const count = at > commit ? after : before;
      if (count === undefined) {
        await expect(readGraph(folder)).rejects.toMatchObject({ code: 'NOT_FOUND' });
        await writeStar(CURRENT, folder, 5);
      } else {
        expect(await readGraph(folder), `killed at ${at}`).toEqual(contentOf(star(count)));
        await grow(CURRENT, folder, count);
      }
      expect(await operationsOf(folder)).toEqual([count ? 'append' : 'write']);
      await expectStar(CURRENT, folder, count ? count + 1 : 5);
      expect(readdirSync(folder).filter((name) => name.startsWith('_graphar.'))).toEqual([]);
    }
  });
});

describe.each([1, 5])('an archive that keeps %i versions', (keepVersions) => {
  /** A star of 6, after an overwrite that removed files and an append. */
  async function written(fileType = 'parquet') {
    const folder = tempFolder();
    await writeStar(CURRENT, folder, 8, { fileType, keepVersions });
    await overwriteStar(CURRENT, folder, 5, { fileType });
    await grow(CURRENT, folder, 5);
    expect(existsSync(join(folder, '_graphar/history'))).toBe(keepVersions > 1);
    return folder;
  }

  describeUnless(missing, 'in the official reader', () => {
    test('opens', async () => {
      const file = graphFileOf(await written(), star(6));
      expect(await official.read(file, star(6))).toEqual(inLists(contentOf(star(6)), adjLists));
      expect(await official.check(file)).toContain('Graph is valid');
    });
  });

  describeUnless(FIRST.missing, `in release ${FIRST.commit}`, () => {
    test.each(FILE_TYPES)('opens and passes its check, in %s', async (fileType) => {
      await expectStar(FIRST, await written(fileType), 6);
    });

    test.each([
      ['an append', (folder) => grow(FIRST, folder, 6)],
      ['an overwrite', (folder) => overwriteStar(FIRST, folder, 7)],
    ])('takes %s, which we then read and build on', async (_, write) => {
      const folder = await written();
      await write(folder);
      expect(await readGraph(folder)).toEqual(contentOf(star(7)));
      await expectStar(CURRENT, folder, 7);
      await grow(CURRENT, folder, 7);
      await grow(CURRENT, folder, 8);
      for (const build of [CURRENT, FIRST]) await expectStar(build, folder, 9);
      for (const { version, vertices } of await CURRENT.library().listVersions(folder))
        expect(await readGraph(folder, { at: version })).toEqual(contentOf(star(vertices.node)));
    });
  });
});

describeUnless(
  missing || (!existsSync(GARCHECK) && 'GARCHECK does not name a file'),
  'rollback and prune',
  () => {
    test.each(FILE_TYPES)(
      'in %s, garcheck finds the earlier graph, and no file keeps a pruned value',
      (format) => {
        const cwd = tempFolder();
        const run = (words) => expect(graphar(words.split(' '), { cwd }), words).toMatchObject({ status: 0 });
        const digests = () =>
          execFileSync(python, [GARCHECK, '--strict', 'g/g.graph.yml'], { cwd, encoding: 'utf8' });
        const filesWith = (value) =>
          readdirSync(join(cwd, 'g'), { recursive: true, withFileTypes: true })
            .filter((entry) => entry.isFile())
            .map((entry) => join(entry.parentPath, entry.name))
            .filter((path) => path.includes(value) || readFileSync(path).includes(value));
        const inputs = {
          v: 'id,name\n1,lasting\n2,b\n3,c\n',
          e: 'src,dst,note\n1,2,x\n3,1,y\n',
          v2: 'id,name\n4,pruned-vertex\n5,e\n',
          e2: 'src,dst,note\n1,4,pruned-edge\n',
        };
        for (const [name, text] of Object.entries(inputs)) writeFileSync(join(cwd, `${name}.csv`), text);
        // Without compression, a value can be found in a file's bytes.
        const plain = `--format ${format} --compression none`;
        run(
          `import --vertices v=v.csv --edges v:e:v=e.csv --out g --name g --vertex-chunk-size 2 --keep-versions 9 ${plain}`,
        );
        const earlier = digests();
        run(`append g --vertices v=v2.csv --vertices pruned-type=v2.csv --edges v:e:v=e2.csv ${plain}`);
        expect(digests()).not.toBe(earlier);

        run('rollback g --to 1');
        expect(digests()).toBe(earlier);
        for (const value of ['pruned-vertex', 'pruned-edge', 'pruned-type'])
          expect(filesWith(value)).not.toEqual([]);
        run('prune g --keep 1');
        expect([filesWith('pruned-'), filesWith('lasting').length, digests()]).toEqual([[], 1, earlier]);
      },
    );
  },
);

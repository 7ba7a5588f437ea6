// Readers and writers in processes of their own. test/archive/simulation.test.ts covers every interleaving, in memory.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { LOCK_FILE } from '../../../src/archive/own-files.js';
import { appendGraph, checkGraph, GraphReader, listVersions } from '../../../src/graphar.js';
import { Folder } from '../../../src/store/folder.js';
import { LAYOUT, plainFiles, writer } from '../../archive/support.js';
import { CLI } from '../../support/cli.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { tempFolder } from '../../support/temp.js';

const COMMITS = 50;
const READS_PER_COMMIT = 40;
const READERS = 2;
/** One commit in so many is an overwrite; the others are appends. */
const PERIOD = 5;
const LEASE_MS = 120_000;

/** In version N, the last vertex has the id N, and vertex 0 has an edge to each of the others. */
const LOOK_UPS = [
  async (graph) => ({
    found: await graph
      .vertices('v')
      .findByKey(`${Math.floor((graph.version - 1) / PERIOD)}-${graph.version}`),
    expected: graph.version,
  }),
  async (graph) => ({
    found: Array.from(await graph.edges('v', 'e', 'v').neighbors(0), Number),
    expected: Array.from({ length: graph.version }, (_, at) => at + 1),
  }),
];

/** `newLocation` gives a folder that is empty. */
export function testProcesses(newLocation) {
  test('2,000 opens with look-ups during 50 commits give no error and no mixture', async () => {
    expect(await readDuringCommits(await newLocation(), 2)).toEqual([]);
  });

  test.each([
    ['while it stages', '/_graphar/stage/.*/files/'],
    ['before it announces its commit', '/_graphar/intents/'],
    ['on the brink of its commit', '/_graphar/versions/2.json'],
  ])('a writer that is stopped %s, past its lease, publishes nothing when it goes on', async (_, STOP_AT) => {
    const [root, cwd] = [new Folder(await newLocation()), tempFolder()];
    await writer(1, 3).write(root.location, LAYOUT);
    writeFileSync(join(cwd, 'v.csv'), 'id\n66\n');
    const hook = new URL('stop-at.js', import.meta.url).href;
    const late = spawn(
      process.execPath,
      ['--import', hook, CLI, 'append', root.location, '--vertices', 'v=v.csv'],
      {
        cwd,
        env: { ...process.env, STOP_AT },
        stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      },
    );
    onTestFinished(() => void late.kill('SIGKILL'));
    const ended = Promise.all([once(late, 'close'), text(late.stderr)]);
    expect(String(await Promise.race([once(late.stdio[3], 'data'), ended]))).toBe('stopping');

    const append = (id) => appendGraph(root.location, writer(id, 1), quiet);
    await expect(append(4)).rejects.toMatchObject({ code: 'LOCKED' });
    const lock = JSON.parse(Buffer.from(await root.require(LOCK_FILE)));
    await root.write(LOCK_FILE, Buffer.from(JSON.stringify({ ...lock, renewed: lock.renewed - LEASE_MS })));
    // After a second commit, the number that the late writer wants has been pruned.
    for (const id of [4, 5]) await append(id);
    const published = await plainFiles(root);

    late.kill('SIGCONT');
    const [[status], stderr] = await ended;
    expect([status, stderr]).toEqual([1, expect.stringContaining('another writer has taken over')]);
    expect(await plainFiles(root)).toEqual(published);
    expect((await readGraph(root.location)).vertices.v.map(({ id }) => Number(id))).toEqual([1, 2, 3, 4, 5]);
    expect(await listVersions(root.location)).toMatchObject([{ version: 3 }]);
    expect(await checkGraph(root.location)).toMatchObject({ ok: true, warnings: [] });
  });
}

/**
 * Opens the graph and looks into it, without a pause, while another process commits. A failed open or a wrong
 * answer fails the test. Gives the errors of the look-ups.
 */
export async function readDuringCommits(location, keepVersions) {
  const script = fileURLToPath(new URL('committer.js', import.meta.url));
  const committer = spawn(process.execPath, [script, location, keepVersions, PERIOD], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void committer.kill('SIGKILL'));
  const answers = createInterface(committer.stdout)[Symbol.asyncIterator]();
  const commit = async (version) => {
    committer.stdin.write(`${version}\n`);
    expect((await answers.next()).value).toBe(String(version));
  };

  const errors = [];
  await commit(1);
  for (let version = 2; version <= 1 + COMMITS; version++) {
    let [reads, isCommitted] = [0, false];
    const read = async () => {
      while (reads++ < READS_PER_COMMIT || !isCommitted) {
        const allowed = isCommitted ? [version] : [version - 1, version];
        const lookUp = LOOK_UPS[reads % LOOK_UPS.length];
        // Opening a folder takes twice the requests, so most opens name the graph file.
        const graph = await GraphReader.open(reads % 5 === 0 ? location : `${location}/g.graph.yml`, {
          threads: 1,
        });
        expect(allowed).toContain(graph.version);
        const answer = await lookUp(graph).catch((error) => void errors.push(error));
        if (answer) expect(answer.found).toEqual(answer.expected);
      }
    };
    const committed = commit(version).finally(() => {
      isCommitted = true;
    });
    await Promise.all([committed, ...Array.from({ length: READERS }, read)]);
  }
  return errors;
}

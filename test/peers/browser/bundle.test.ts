import { type ChildProcess, execFileSync, type SpawnSyncReturns, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { version as viteVersion } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MemoryStore } from '../../../src/graphar.js';
import { sendFile, serve } from '../../store/server.js';
import { readGraph } from '../../support/graphs.js';
import { describeWithData } from '../../support/needs.js';
import { describeWithChromium } from './browsers.js';

const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
const VITE = 'node_modules/vite/bin/vite.js';
// Vitest's NODE_ENV would change what Vite builds.
const env = { ...process.env, NODE_ENV: undefined, NO_COLOR: '1' };
/** What Vite says of its own speed on a busy machine, and of any script over 500 kB. */
const REMARKS =
  /\[PLUGIN_TIMINGS\].*?#bundlertimings|\[plugin builtin:vite-reporter\].*?chunkSizeWarningLimit\./gs;
/** What docs/stores.md asks of a server on another origin. */
const CORS = {
  'access-control-allow-origin': '*',
  'access-control-allow-headers': 'range',
  'access-control-expose-headers': 'content-range, etag',
};

describeWithChromium('the packed package in a Vite project without configuration', (open) => {
  let cwd: string;
  let build: SpawnSyncReturns<string>;

  beforeAll(() => {
    cwd = mkdtempSync(join(tmpdir(), 'graphar-test-'));
    cpSync(new URL('app', import.meta.url), cwd, { recursive: true });
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    mkdirSync(join(cwd, 'public'));
    writeFileSync(join(cwd, 'public/edges.csv'), 'src,dst\na,b\nb,c\nc,a\nc,d\nd,a\n');
    const npm = (...args) => execFileSync('npm', args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
    const tarball = npm('pack', '--ignore-scripts', ROOT).trim().split('\n').at(-1);
    npm('install', '--prefer-offline', '--no-audit', `./${tarball}`, `vite@${viteVersion}`);
    build = spawnSync(process.execPath, [VITE, 'build'], { cwd, env, encoding: 'utf8' });
  });
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));

  test('builds without a warning', () => {
    expect([build.status, build.stderr.replace(REMARKS, '').trim()]).toEqual([0, '']);
  });

  describe.each(['preview', 'dev'])('vite %s', (mode) => {
    let vite: ChildProcess;
    let url: string;
    let warnings = '';

    beforeAll(async () => {
      vite = spawn(process.execPath, [VITE, mode, '--host', '127.0.0.1', '--port', '0'], { cwd, env });
      vite.stderr.on('data', (text) => (warnings += text));
      for await (const line of createInterface(vite.stdout)) {
        url = /http:\S+/.exec(line)?.[0];
        if (url) return void vite.stdout.resume();
      }
      throw new Error(`Vite did not start: ${warnings}`);
    });
    afterAll(async () => void (vite.kill() && (await once(vite, 'exit'))));

    async function call(name, ...args) {
      const { page, complaints } = await open(url);
      const result = await page.evaluate(([name, args]) => globalThis.app[name](...args), [name, args]);
      expect({ complaints, warnings }).toEqual({ complaints: [], warnings: '' });
      return result;
    }

    test('imports CSV, and runs an analysis', async () => {
      expect(await call('countTrianglesOfCsv', 'edges.csv')).toBe(2);
    });

    describeWithData('GAR_TEST_DATA', 'reads from another origin', (data) => {
      test.each(['parquet', 'orc', 'csv'])('%s', async (fileType) => {
        const { origin } = await serve((request, response) => {
          const path = join(data, 'ldbc_sample', request.url);
          if (!existsSync(path)) return response.writeHead(404, CORS).end();
          sendFile(request, response, readFileSync(path), { headers: CORS });
        });
        expect(await call('describeSample', `${origin}/${fileType}/ldbc_sample.graph.yml`)).toEqual({
          people: 903,
          edges: 6626,
          friends: ['28587302322537', '4398046511628', '8796093023017'],
        });
      });
    });

    test.each(['parquet', 'orc', 'csv', 'json'])(
      'writes %s to memory, which Node reads',
      async (fileType) => {
        const people = [
          { id: 2n ** 63n - 1n, name: 'Zoë' },
          { id: 7n, name: null },
        ];
        const files = await call('writeToMemory', fileType, people, [
          { from: 7n, to: people[0].id, weight: 0.1 },
        ]);
        const store = new MemoryStore();
        for (const [path, bytes] of Object.entries(files))
          await store.write(`g/${path}`, Uint8Array.from(bytes));
        expect(await readGraph('g', { store })).toEqual({
          vertices: { person: people },
          edges: { 'person:knows:person': [{ src: 1, dst: 0, weight: 0.1 }] },
        });
      },
    );
  });
});

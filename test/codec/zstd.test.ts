import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

/** Runs a program that uses the ZSTD library too. `write` gives what a graph reads back as, or its error. */
function run(steps) {
  const program = `
    import { init } from '@bokuweb/zstd-wasm';
    import { GraphReader, GraphWriter, MemoryStore } from 'graphar-ts';
    const start = () => init().then(() => new Promise((resolve) => setTimeout(resolve, 1000)));
    async function write() {
      const store = new MemoryStore();
      await new GraphWriter().putVertexData('v', [{ id: 7 }]).write('g', { store, fileType: 'orc', vertexChunkSize: 4 });
      const table = await (await GraphReader.open('g', { store })).vertices('v').readAllVertexPropertyGroups();
      return String(table.getChild('id').get(0));
    }
    ${steps}`;
  return spawnSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' }).stdout;
}

test('a program may have started the ZSTD library, and used it, before we do', () => {
  const use = "(await import('@bokuweb/zstd-wasm')).compress(new Uint8Array(9));";
  expect(run(`await start(); ${use} console.log(await write(), await write());`)).toBe('7 7\n');
});

test('a program may start the ZSTD library, even twice, after we have used ours', () => {
  expect(run('await write(); await start(); await start(); console.log(await write());')).toBe('7\n');
});

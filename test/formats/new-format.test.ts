// A format that exists only as an entry of the table must work everywhere, the command line included.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { expect, test, vi } from 'vitest';
import { define as defineExport } from '../../src/cli/commands/export.js';
import { define as defineImport } from '../../src/cli/commands/import.js';
import { exportGraph } from '../../src/graphar.js';
import { folderWith } from './source/support.js';

vi.mock('../../src/formats/table.js', async (original) => ({
  FORMATS: [...(await original()).FORMATS, (await import('./toy.js')).toy],
}));
vi.mock('../../src/cli/output.js');

function program() {
  const graphar = new Command().exitOverride().configureOutput({ writeErr() {} });
  defineImport(graphar.command('import'));
  defineExport(graphar.command('export'));
  return graphar;
}

const run = (...args) => program().parseAsync(args, { from: 'user' });

test('a whole graph is imported and exported by the flags that the format states', async () => {
  const folder = folderWith({ 'in.toy': 'TOY\nOslo>Bergen\nBergen>Voss\nOslo>Voss\n' });
  const [input, graph, out] = ['in.toy', 'graph', 'out'].map((name) => join(folder, name));
  await run('import', '--toy', input, '--out', graph);
  await run('export', graph, '--format', 'toy', '--arrow-mark', ' to ', '--part-rows', '2', '--out', out);
  const files = readdirSync(join(out, 'town_road_town')).sort();
  expect(files.map((name) => [name, readFileSync(join(out, 'town_road_town', name), 'utf8')])).toEqual([
    ['part-00000.toy', 'TOY\nOslo to Bergen\nOslo to Voss\n'],
    ['part-00001.toy', 'TOY\nBergen to Voss\n'],
  ]);
});

test.each([[[]], [['--input-format', 'toy']]])(
  'a single table is imported with the flags %j',
  async (flags) => {
    const folder = folderWith({ roads: 'TOY\nOslo>Bergen\n' });
    const [input, graph, out] = ['roads', 'graph', 'out'].map((name) => join(folder, name));
    await run('import', '--edges', `town:road:town=${input}`, ...flags, '--out', graph);
    await exportGraph(graph, out);
    expect(readFileSync(join(out, 'town_road_town.csv'), 'utf8')).toBe('"src","dst"\n"Oslo","Bergen"\n');
  },
);

test('its flags are in the help, and its options are checked', async () => {
  const [importHelp, exportHelp] = program().commands.map((command) => command.helpInformation());
  expect(importHelp).toMatch(/--toy <files...> +a road on each line/);
  expect(exportHelp).toMatch(/"toy"[\s\S]*--arrow-mark <text> +for toy/);
  await expect(run('import', '--toy', 'a', '--deepgnn', 'b')).rejects.toThrow('cannot be used with');
  await expect(exportGraph('g', 'out', { format: 'toy', arrowMark: 1 })).rejects.toThrow('must be a string');
  await expect(exportGraph('g', 'out', { arrowMark: '-' })).rejects.toThrow(
    'arrowMark (--arrow-mark) is for the format toy, not csv',
  );
});

test('formats know nothing of archives, and only the table names a format', () => {
  const root = fileURLToPath(new URL('../../src/formats/', import.meta.url));
  const files = readdirSync(root, { recursive: true }).filter((path) => path.endsWith('.ts'));
  const named = readdirSync(root).filter((name) => !name.endsWith('.ts') && name !== 'shared');
  const importing = (folders) =>
    files.filter((path) =>
      new RegExp(`'[./]+/(${folders.join('|')})/`).test(readFileSync(root + path, 'utf8')),
    );
  expect(importing(['archive', 'reader', 'writer', 'import', 'export'])).toEqual([]);
  expect(importing(named)).toEqual(['table.ts']);
});

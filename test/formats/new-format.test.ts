// The command is built with one more entry in the table of formats, and nothing else changed.
import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rolldown } from 'rolldown';
import { expect, test } from 'vitest';
import { embedded } from '../../build/embedded.js';
import { folderWith } from './source/support.js';

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));

async function buildWithToy(folder) {
  const addToy = {
    name: 'add-toy',
    transform: {
      filter: { id: /formats.table\.ts$/ },
      handler: (code) =>
        `import { toy } from ${JSON.stringify(pathOf('toy.ts'))};\n${code.replace(/,?\s*\]/, ', toy]')}`,
    },
  };
  const bundle = await rolldown({
    input: pathOf('../../src/cli/main.ts'),
    platform: 'node',
    external: /^(?!embedded:)[@a-z][\w@/:-]*$/,
    plugins: [embedded(), addToy],
    logLevel: 'silent',
  });
  await bundle.write({ dir: join(folder, 'dist/cli') });
  copyFileSync(pathOf('../../package.json'), join(folder, 'package.json'));
  symlinkSync(pathOf('../../node_modules'), join(folder, 'node_modules'), 'junction');
}

test('a format that is only an entry in the table imports and exports', async () => {
  const cwd = folderWith({ roads: 'TOY\nOslo>Bergen\nBergen>Voss\nOslo>Voss\n' });
  await buildWithToy(cwd);
  const run = (line) => {
    const { stdout, stderr } = spawnSync(process.execPath, ['dist/cli/main.js', ...line.split(' ')], { cwd });
    return `${stdout}${stderr}`;
  };
  const read = (path) => readFileSync(join(cwd, path), 'utf8');

  expect(run('import --toy roads --out whole')).toContain('town:road:town: 3 edges');
  run('export whole --format toy --arrow-mark = --part-rows 2 --out toys');
  expect(read('toys/town_road_town/part-00000.toy')).toBe('TOY\nOslo=Bergen\nOslo=Voss\n');
  expect(read('toys/town_road_town/part-00001.toy')).toBe('TOY\nBergen=Voss\n');

  expect(run('import --edges town:road:town=roads --out table')).toMatch(/roads \(a toy\)[\s\S]*3 edges/);

  expect(run('import --help')).toMatch(
    /--toy <files...> +a road on each line[\s\S]*--input-format[^)]*"toy"\)/,
  );
  expect(run('export --help')).toMatch(/"toy"\)\s+--escape[\s\S]*--arrow-mark <text> +for toy/);
  expect(run('import --toy roads --deepgnn roads')).toContain('cannot be used with');
  expect(run('export whole --arrow-mark = --out csv')).toContain(
    'arrowMark (--arrow-mark) is for the format toy, not csv',
  );
});

test('formats know nothing of archives, and only the table and the entry name a format', () => {
  const root = pathOf('../../src/formats/');
  const files = readdirSync(root, { recursive: true }).filter((path) => path.endsWith('.ts'));
  const named = readdirSync(root).filter((name) => !name.endsWith('.ts') && name !== 'shared');
  const importing = (folders) =>
    files.filter((path) =>
      new RegExp(`'[./]+/(${folders.join('|')})/`).test(readFileSync(root + path, 'utf8')),
    );
  expect(importing(['archive', 'reader', 'writer', 'import', 'export'])).toEqual([]);
  expect(importing(named).filter((path) => path !== 'index.ts')).toEqual(['table.ts']);
});

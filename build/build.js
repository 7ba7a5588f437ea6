// Builds dist/: the library, its command and its worker, a CommonJS copy, the types and the viewer's page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, resolve } from 'node:path';
import { rolldown } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';
import { build as buildPage } from 'vite';
import { chunkNamer } from './chunks.js';
import { embedded } from './embedded.js';
import { lateImports } from './late-imports.js';
import { notices } from './notices.js';
import { taskTable } from './tasks.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const external = (id) => id.startsWith('node:') || installed.includes(id);
const entries = Object.values(manifest.exports).flatMap((entry) =>
  entry.default ? basename(entry.default, '.js') : [],
);
/** A bundler for browsers replaces one of these with its twin, so each keeps a file to itself. */
const swapped = Object.entries(manifest.browser).flatMap((pair) =>
  pair.map((path) => path.slice('./dist/'.length, -3)),
);
const inputOf = (names, folder, ending) =>
  Object.fromEntries(names.map((name) => [name, resolve(folder, name + ending)]));

const wasm = embedded();
const common = {
  external,
  platform: 'neutral',
  resolve: { mainFields: ['main'] },
  preserveEntrySignatures: 'allow-extension',
  // Importing a module of ours does nothing but provide its exports, so an index.ts costs only what is used.
  treeshake: { moduleSideEffects: (id, isExternal) => !isExternal && id.includes('node_modules') },
  checks: { ineffectiveDynamicImport: false, bundlerTimings: false },
  plugins: [
    wasm,
    taskTable(resolve('src')),
    lateImports(resolve('src/errors.ts'), Object.keys(manifest.peerDependenciesMeta)),
  ],
};

const grouped = (input, nameOf) => ({
  includeDependenciesRecursively: false,
  groups: [
    { name: (id) => (Object.values(input).includes(id) || id.includes('generated:') ? null : nameOf(id)) },
  ],
});

async function buildModules() {
  const input = {
    ...inputOf([...entries, ...swapped, 'cli/main'], 'src', '.ts'),
    'graphar-worker': resolve('src/worker.ts'),
  };
  const bundle = await rolldown({ ...common, input });
  const { output } = await bundle.write({
    dir: 'dist',
    chunkFileNames: 'chunks/[name].js',
    minifyInternalExports: false,
    comments: { jsdoc: false },
    codeSplitting: grouped(input, await chunkNamer(bundle)),
  });
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync('dist/NOTICES.md', notices(output.flatMap(({ moduleIds }) => moduleIds)));
}

/** For Jest, which cannot `require` an ES module. Node and bundlers take the ES modules either way. */
async function buildCommonJs() {
  const input = inputOf(entries, 'src', '.ts');
  const bundle = await rolldown({ ...common, input, platform: 'node' });
  await bundle.write({
    dir: 'dist/cjs',
    format: 'cjs',
    dynamicImportInCjs: false,
    chunkFileNames: '[name].js',
    comments: { jsdoc: false },
    codeSplitting: grouped(input, (id) => (id.includes('embedded:parquet') ? 'parquet-wasm' : 'library')),
  });
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
}

const OLD_COMPILERS = `
// The types of apache-arrow load those of flatbuffers, which give these arrays an argument that TypeScript
// accepts only from 5.7. Within that one file, these names take it and ignore it.
declare module 'flatbuffers/js/utils.js' {
${['Int32Array', 'Float32Array', 'Float64Array'].map((name) => `  interface ${name}<_ = unknown> extends globalThis.${name} {}\n`).join('')}}
`;

async function buildTypes() {
  const folder = 'node_modules/.cache/declarations';
  const tsc = join(createRequire(import.meta.url).resolve('typescript/package.json'), '../bin/tsc');
  const flags = ['--emitDeclarationOnly', '--outDir', folder];
  const [status] = await once(spawn(process.execPath, [tsc, ...flags], { stdio: 'inherit' }), 'exit');
  if (status !== 0) throw new Error('the types do not check');
  const input = inputOf(entries, folder, '.d.ts');
  const bundle = await rolldown({
    input,
    external,
    preserveEntrySignatures: 'allow-extension',
    checks: { bundlerTimings: false },
    plugins: [dts({ dtsInput: true })],
  });
  const { output } = await bundle.generate({
    chunkFileNames: '[name].ts',
    minifyInternalExports: false,
    codeSplitting: grouped(input, () => 'types.d'),
  });
  mkdirSync('dist/cjs', { recursive: true });
  for (const { fileName, code } of output) {
    // The plugin leaves some comments at the end of the line before, where an editor would not show them.
    const text =
      code.replace(/^( *)(.*;) (?=\/\*\*)/gm, '$1$2\n$1') + (fileName === 'types.d.ts' ? OLD_COMPILERS : '');
    // The same text serves twice, since the nearest package.json says which kind of module it describes.
    for (const folder of ['dist', 'dist/cjs']) writeFileSync(`${folder}/${fileName}`, text);
  }
}

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  buildTypes(),
  buildModules(),
  buildCommonJs(),
  buildPage({ root: 'viewer', plugins: [wasm] }),
]);

// Compiles the AssemblyScript in src/kernels/assembly/ into one WebAssembly module.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const SOURCE = join(ROOT, 'src/kernels/assembly');
const CACHE = join(ROOT, 'node_modules/.cache/kernels');

// Kernels allocate nothing and throw nothing, so the module needs no runtime and no imports.
const FLAGS = '-O3 --enable simd --runtime stub --use abort= --noAssert --debug'.split(' ');

/** The module exports what each file at the top of the folder exports. Files in `shared/` only serve those. */
export async function compileKernels() {
  const files = readdirSync(SOURCE, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .sort();
  // Starting the compiler takes seconds, and every build and test run needs the module.
  const hash = createHash('sha256').update(FLAGS.join(' '));
  hash.update(readFileSync(join(ROOT, 'node_modules/assemblyscript/package.json')));
  for (const file of files) hash.update(file).update(readFileSync(join(SOURCE, file)));
  const output = join(CACHE, `${hash.digest('hex').slice(0, 16)}.wasm`);
  if (!existsSync(output)) {
    const { default: asc } = await import('assemblyscript/asc');
    const entries = files.filter((file) => !file.startsWith('shared')).map((file) => join(SOURCE, file));
    const unfinished = `${output}.${process.pid}`;
    mkdirSync(CACHE, { recursive: true });
    const paths = [...entries, '--outFile', unfinished].map((arg) =>
      arg[0] === '-' ? arg : relative(ROOT, arg),
    );
    const { error, stderr } = await asc.main([...paths, '--baseDir', ROOT, ...FLAGS]);
    if (error) throw new Error(`the kernels do not compile:\n${stderr}`);
    renameSync(unfinished, output);
  }
  return readFileSync(output);
}

import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';
import { embedded } from '../../build/embedded.js';

/** The path of a Python that has pyarrow and the official wheel: the interop suite's own. */
export async function peerPython() {
  const { module } = await runnerImport(
    fileURLToPath(new URL('../../test/peers/interop/peers.ts', import.meta.url)),
    { plugins: [embedded()] },
  );
  if (module.missing) throw new Error(module.missing);
  return module.python;
}

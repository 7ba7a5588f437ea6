import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';
import { embedded } from '../../build/embedded.js';

/** The path of one of the interop suite's Pythons: by default the one with pyarrow and the official wheel. */
export async function peerPython(peers = 'peers.ts') {
  const { module } = await runnerImport(
    fileURLToPath(new URL(`../../test/peers/interop/${peers}`, import.meta.url)),
    { plugins: [embedded()] },
  );
  if (module.missing) throw new Error(module.missing);
  return module.python;
}

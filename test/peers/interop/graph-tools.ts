// The programs that write graph files, workbooks and containers, in one Python environment.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { pythonWith } from '../../support/python.js';

export const { python, missing } = pythonWith([
  'igraph==1.0.0',
  'networkx==3.6.1',
  'openpyxl==3.1.5',
  'XlsxWriter==3.3.6',
  'zstandard==0.26.0',
]);

/** Runs a script of this folder, and gives what it printed. */
export function runScript(name, ...args) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  return execFileSync(python, [script, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28 });
}

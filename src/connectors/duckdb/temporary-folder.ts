import { rmSync } from 'node:fs';
import { mkdir, mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { locate } from '../../errors.js';

const folders = new Set<string>();

/** A new folder that only this user can read. It lasts until it is removed, or until the process exits. */
export async function makeTemporaryFolder(parent = tmpdir()): Promise<string> {
  try {
    await mkdir(parent, { recursive: true });
    const folder = await mkdtemp(join(resolve(parent), 'graphar-'));
    if (folders.size === 0) process.on('exit', removeAll);
    folders.add(folder);
    return folder;
  } catch (error) {
    throw locate(error, { file: parent }, 'IO');
  }
}

export function removeTemporaryFolder(folder: string): void {
  folders.delete(folder);
  if (folders.size === 0) process.off('exit', removeAll);
  rmSync(folder, { recursive: true, force: true });
}

function removeAll(): void {
  for (const folder of folders) removeTemporaryFolder(folder);
}

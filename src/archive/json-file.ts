import { GraphArError } from '../errors.js';
import type { Folder } from '../store/index.js';
import { isDenied } from '../store/index.js';

export function encodeJson(value: unknown): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(value)}\n`);
}

/** One of our own files, or nothing if it is absent. `advice` says what to do when it is damaged. */
export async function readJson<Value>(
  root: Folder,
  path: string,
  isValid: (value: Value) => boolean,
  advice: string,
): Promise<Value | undefined> {
  // A bucket that may not be listed denies a missing file.
  const bytes = await root.read(path).catch((error) => {
    if (!isDenied(error)) throw error;
  });
  if (!bytes) return undefined;
  const text = new TextDecoder().decode(bytes);
  // Some web servers answer for a missing file with a page.
  if (/^\s*</.test(text)) return undefined;
  try {
    const value = JSON.parse(text);
    if (isValid(value)) return value;
  } catch {
    // Reported below.
  }
  throw new GraphArError('CORRUPT', `the file is damaged, or of a later format; ${advice}`, {
    file: root.display(path),
  });
}

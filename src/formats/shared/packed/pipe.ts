// Standard input and named pipes. Node's modules are not imported, so that a bundle for the browser may hold this file.
import { GraphArError } from '../../../errors.js';

export const STANDARD_INPUT = '(standard input)';

/** What a message calls the pipe at a path, or nothing if there is none. A file that is named `-` is that file. */
export function pipeName(given: string, path: string): string | undefined {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  if (!fs) return undefined;
  try {
    const stats = fs.statSync(path);
    if (given === '/dev/stdin' && !stats.isFile()) return STANDARD_INPUT;
    return stats.isFIFO() ? path : undefined;
  } catch {
    return given === '-' ? STANDARD_INPUT : undefined;
  }
}

export function readPipe(name: string, signal: AbortSignal | undefined): AsyncIterable<Uint8Array> {
  if (name === STANDARD_INPUT && process.stdin.isTTY)
    throw new GraphArError(
      'INVALID_ARGUMENT',
      'this is a terminal; pipe or redirect the input into the command',
    );
  const { openSync, constants } = process.getBuiltinModule('node:fs');
  const { Socket } = process.getBuiltinModule('node:net');
  // A read of a file cannot be aborted while it waits for a writer, but that of a socket can.
  const open = () =>
    new Socket({ fd: openSync(name, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  const stream = name === STANDARD_INPUT ? process.stdin : open();
  return signal ? process.getBuiltinModule('node:stream').addAbortSignal(signal, stream) : stream;
}

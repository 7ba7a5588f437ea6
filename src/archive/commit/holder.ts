import { platform } from '../../runtime/index.js';
import type { Holder } from '../lock-file.js';

const realm = randomToken();
const heldTokens = new Set<string>();

/** Names this process as the holder of a lock or an intent, until `endHolding`. */
export function startHolding(token = randomToken()): Holder {
  heldTokens.add(token);
  return { token, realm, process: platform.thisProcess(), renewed: Date.now() };
}

export function endHolding({ token }: Holder): void {
  heldTokens.delete(token);
}

/** Whether a holder may still act. One that cannot be watched from here may, for `patience` milliseconds. */
export function isAlive(holder: Holder, patience: number): boolean {
  if (holder.realm === realm) return heldTokens.has(holder.token);
  if (holder.process && canWatch(holder)) return platform.isRunning(holder.process);
  return Date.now() - holder.renewed < patience;
}

/** Two containers may have one host name, and yet not see each other's processes. */
export function canWatch({ process }: Holder): boolean {
  const own = platform.thisProcess();
  if (!process || process.host !== own?.host) return false;
  // Releases without versions recorded no namespace.
  return process.namespace === undefined || process.namespace === own.namespace;
}

// crypto.randomUUID is missing on pages that are not served over HTTPS.
export function randomToken(): string {
  return [...crypto.getRandomValues(new Uint32Array(3))].map((word) => word.toString(16)).join('-');
}

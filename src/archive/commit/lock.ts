import { GraphArError } from '../../errors.js';
import { platform } from '../../runtime/index.js';
import type { Folder } from '../../store/index.js';
import { sleep } from '../../store/index.js';
import { encodeJson } from '../json-file.js';
import { MARKER_FILE, type Marker, readMarker, STAGE_FOLDER } from '../marker.js';

/** A writer on another host counts as dead when it has not renewed its marker for this long. */
const LEASE_MS = 120_000;
const RENEWAL_MS = 20_000;
/** A marker that stays empty for this long was left by a writer that died making it. */
const FILLING_MS = 10_000;
const POLL_MS = 100;
/** A round is lost only to another writer's change, unless the store contradicts itself. */
const MOST_ROUNDS = 20;

/** Holds a file per attempt to take over from a dead writer; only one attempt can create each. */
export const TAKEOVER_FOLDER = `${STAGE_FOLDER}takeovers/`;

const realm = randomToken();
const heldTokens = new Set<string>();

/** The right to write an archive. The marker of a dead writer is taken over, with its commit record. */
export class Lock {
  #marker: Marker;
  #updates: Promise<unknown> = Promise.resolve();
  readonly #timer = setInterval(() => this.#update({}).catch(() => {}), RENEWAL_MS);

  private constructor(
    private readonly root: Folder,
    marker: Marker,
  ) {
    this.#marker = marker;
    this.#timer.unref?.();
  }

  static async acquire(root: Folder): Promise<Lock> {
    const mine: Marker = {
      token: randomToken(),
      realm,
      process: platform.thisProcess(),
      renewed: Date.now(),
    };
    heldTokens.add(mine.token);
    try {
      for (let round = 0; round < MOST_ROUNDS; round++) {
        if (await create(root, MARKER_FILE, mine)) return new Lock(root, mine);
        const old = await readHolder(root, MARKER_FILE);
        // A store that retried a write whose answer was lost finds its own file.
        if (old?.token === mine.token) return new Lock(root, mine);
        const last = old && (await winTakeover(root, old, mine));
        if (last) {
          const marker = { ...mine, commit: last.commit };
          await root.write(MARKER_FILE, encodeJson(marker));
          return new Lock(root, marker);
        }
      }
      throw new GraphArError(
        'LOCKED',
        'the lock can be neither made nor read; check the right to read it, and delete it if no writer is at work',
        { file: root.display(MARKER_FILE) },
      );
    } catch (error) {
      heldTokens.delete(mine.token);
      throw error;
    }
  }

  /** Whether files may have begun to move. It is set before the record is stored, since a failed store may have worked. */
  get commit(): Marker['commit'] {
    return this.#marker.commit;
  }

  setCommit(commit: Marker['commit']): Promise<void> {
    return this.#update({ commit });
  }

  async release(): Promise<void> {
    await this.#end(async () => {
      await this.assertHeld();
      await this.root.remove(MARKER_FILE);
    });
  }

  /** Leaves the marker for the next writer, who need not wait for this process to end. */
  async abandon(): Promise<void> {
    await this.#end(() => this.#update({ abandoned: true }));
  }

  async assertHeld(): Promise<void> {
    if ((await readMarker(this.root))?.token === this.#marker.token) return;
    throw new GraphArError('LOCKED', 'another writer has taken over the archive', {
      file: this.root.display(MARKER_FILE),
    });
  }

  async #end(lastStep: () => Promise<void>): Promise<void> {
    clearInterval(this.#timer);
    try {
      await this.#updates;
      await lastStep();
    } finally {
      heldTokens.delete(this.#marker.token);
    }
  }

  #update(changes: Partial<Marker>): Promise<void> {
    const update = this.#updates.then(async () => {
      await this.assertHeld();
      this.#marker = { ...this.#marker, ...changes, renewed: Date.now() };
      await this.root.write(MARKER_FILE, encodeJson(this.#marker));
    });
    this.#updates = update.catch(() => {});
    return update;
  }
}

/**
 * Follows the line of writers that died taking over from `old`, and joins its end. The winner gets the marker
 * as it is now: since `old` was read, its writer may have renewed it, or committed and then died.
 */
async function winTakeover(root: Folder, old: Marker, mine: Marker): Promise<Marker | undefined> {
  for (let holder: Marker | undefined = old; holder; ) {
    if (isAlive(holder)) throw lockedError(root, holder);
    const path: string = TAKEOVER_FOLDER + holder.token;
    holder = (await create(root, path, mine)) ? mine : await readHolder(root, path);
    if (holder?.token !== mine.token) continue;
    const last = await readMarker(root);
    if (last?.token === old.token && !isAlive(last)) return last;
    await root.remove(path);
    break;
  }
  return undefined;
}

/** Gives an empty marker the time to be filled. */
async function readHolder(root: Folder, path: string): Promise<Marker | undefined> {
  for (let waited = 0; ; waited += POLL_MS) {
    const marker = await readMarker(root, path);
    if (!marker?.isEmpty || waited >= FILLING_MS) return marker;
    await sleep(POLL_MS);
  }
}

function isAlive(marker: Marker): boolean {
  if (marker.abandoned) return false;
  if (marker.realm === realm) return heldTokens.has(marker.token);
  if (marker.process && isOnThisHost(marker)) return platform.isRunning(marker.process);
  return Date.now() - marker.renewed < LEASE_MS;
}

function isOnThisHost({ process }: Marker): boolean {
  return process !== undefined && process.host === platform.thisProcess()?.host;
}

function lockedError(root: Folder, holder: Marker): GraphArError {
  const who = holder.process ? ` (process ${holder.process.pid} on ${holder.process.host})` : '';
  const lapse = isOnThisHost(holder)
    ? ''
    : `; if it has died, its lock lapses within ${LEASE_MS / 1000} seconds`;
  return new GraphArError('LOCKED', `another writer is at work on this archive${who}${lapse}`, {
    file: root.display(MARKER_FILE),
  });
}

async function create(root: Folder, path: string, marker: Marker): Promise<boolean> {
  try {
    await root.write(path, encodeJson(marker), { exclusive: true });
    return true;
  } catch (error) {
    if (error instanceof GraphArError && error.code === 'ALREADY_EXISTS') return false;
    throw error;
  }
}

// crypto.randomUUID is missing on pages that are not served over HTTPS.
function randomToken(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

import { GraphArError } from '../../errors.js';
import { type Folder, sleep } from '../../store/index.js';
import { type LockFile, type Receipt, readLock } from '../lock-file.js';
import { encodeJson, LOCK_FILE, SHARED_STAGE } from '../own-files.js';
import type { ConfinedFolder } from './confined-folder.js';
import { canWatch, endHolding, isAlive, startHolding } from './holder.js';
import { overtaken } from './tip.js';

/** A writer on another host counts as dead when it has not renewed its lock for this long. */
const LEASE_MS = 120_000;
const RENEWAL_MS = 20_000;
/** A lock that stays empty for this long was left by a writer that died making it. */
const FILLING_MS = 10_000;
const POLL_MS = 100;
/** A round is lost only to another writer's change, unless the store contradicts itself. */
const MOST_ROUNDS = 20;

/** Holds a file per attempt to take over from a dead writer; only one attempt can create each. */
export const TAKEOVER_FOLDER = `${SHARED_STAGE}takeovers/`;

/**
 * Spares a second writer the work that it would lose at the commit; the archive's safety does not rest on it. The
 * lock of a dead writer is taken over, with its receipt.
 */
export class Lock {
  #content: LockFile;
  #updates: Promise<unknown> = Promise.resolve();
  readonly #timer = setInterval(() => this.#update({}).catch(() => {}), RENEWAL_MS);

  private constructor(
    private readonly root: Folder,
    lock: LockFile,
  ) {
    this.#content = lock;
    this.#timer.unref?.();
  }

  static async acquire(root: ConfinedFolder): Promise<Lock> {
    const mine = startHolding();
    try {
      for (let round = 0; round < MOST_ROUNDS; round++) {
        if (await root.create(LOCK_FILE, encodeJson(mine))) return new Lock(root, mine);
        const old = await readHolder(root, LOCK_FILE);
        // A store that retried a write whose answer was lost finds its own file.
        if (old?.token === mine.token) return new Lock(root, mine);
        const last = old && (await winTakeover(root, old, mine));
        if (last) {
          const lock = { ...mine, commit: last.commit };
          await root.write(LOCK_FILE, encodeJson(lock));
          return new Lock(root, lock);
        }
      }
      throw new GraphArError(
        'LOCKED',
        'the lock can be neither made nor read; check the right to read it, and delete it if no writer is at work',
        { file: root.display(LOCK_FILE) },
      );
    } catch (error) {
      endHolding(mine);
      throw error;
    }
  }

  get commit(): Receipt | undefined {
    return this.#content.commit;
  }

  setCommit(commit: Receipt | undefined): Promise<void> {
    return this.#update({ commit });
  }

  async release(): Promise<void> {
    await this.#end(async () => {
      if (await this.isHeld()) await this.root.remove(LOCK_FILE);
    });
  }

  /** Leaves the lock for the next writer, who need not wait for this process to end. */
  async abandon(): Promise<void> {
    await this.#end(() => this.#update({ abandoned: true }));
  }

  async isHeld(): Promise<boolean> {
    return (await readLock(this.root))?.token === this.#content.token;
  }

  async assertHeld(): Promise<void> {
    if (!(await this.isHeld())) throw overtaken(this.root);
  }

  async #end(lastStep: () => Promise<void>): Promise<void> {
    clearInterval(this.#timer);
    try {
      await this.#updates;
      await lastStep();
    } finally {
      endHolding(this.#content);
    }
  }

  #update(changes: Partial<LockFile>): Promise<void> {
    const update = this.#updates.then(async () => {
      await this.assertHeld();
      this.#content = { ...this.#content, ...changes, renewed: Date.now() };
      await this.root.write(LOCK_FILE, encodeJson(this.#content));
    });
    this.#updates = update.catch(() => {});
    return update;
  }
}

/**
 * Follows the line of writers that died taking over from `old`, and joins its end. The winner gets the lock
 * as it is now: since `old` was read, its writer may have renewed it, or committed and then died.
 */
async function winTakeover(
  root: ConfinedFolder,
  old: LockFile,
  mine: LockFile,
): Promise<LockFile | undefined> {
  const visits = new Map<string, number>();
  for (let holder: LockFile | undefined = old; holder; ) {
    if (isInForce(holder)) throw lockedError(root, holder);
    // A writer that rewrites the lock late can close the line to a ring, so each visit has a file of its own.
    const visit: number = visits.get(holder.token) ?? 0;
    visits.set(holder.token, visit + 1);
    const path: string = TAKEOVER_FOLDER + holder.token + (visit > 0 ? `-${visit}` : '');
    holder = (await root.create(path, encodeJson(mine))) ? mine : await readHolder(root, path);
    if (holder?.token !== mine.token) continue;
    const last = await readLock(root);
    if (last?.token === old.token && !isInForce(last)) return last;
    await root.remove(path);
    break;
  }
  return undefined;
}

/** Gives an empty lock the time to be filled. */
async function readHolder(root: Folder, path: string): Promise<LockFile | undefined> {
  for (let waited = 0; ; waited += POLL_MS) {
    const lock = await readLock(root, path);
    if (!lock?.isEmpty || waited >= FILLING_MS) return lock;
    await sleep(POLL_MS);
  }
}

function isInForce(lock: LockFile): boolean {
  return !lock.abandoned && isAlive(lock, LEASE_MS);
}

function lockedError(root: Folder, holder: LockFile): GraphArError {
  const who = holder.process ? ` (process ${holder.process.pid} on ${holder.process.host})` : '';
  const lapse = canWatch(holder) ? '' : `; if it has died, its lock lapses within ${LEASE_MS / 1000} seconds`;
  return new GraphArError('LOCKED', `another writer is at work on this archive${who}${lapse}`, {
    file: root.display(LOCK_FILE),
  });
}

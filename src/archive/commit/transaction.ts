import { GraphArError, throwIfAborted } from '../../errors.js';
import { type CallOptions, type ResourceOptions, warn } from '../../runtime/index.js';
import type { Folder } from '../../store/index.js';
import { isTemporary } from '../../store/index.js';
import { sameVersion } from '../checksums.js';
import type { Receipt } from '../lock-file.js';
import { encodeManifest, type Manifest, readManifest } from '../manifest.js';
import { INTENTS_FOLDER, manifestPath, SHARED_STAGE, VERSIONS_FOLDER } from '../own-files.js';
import { cacheBytesOf } from '../read-options.js';
import { Snapshot } from '../snapshot.js';
import { ConfinedFolder } from './confined-folder.js';
import { clearStages, listStages, revokeStages, STAGE_LABEL, settleIntents } from './discard.js';
import { withIntent } from './intents.js';
import { Lock } from './lock.js';
import { prune, removeOrphans } from './prune.js';
import { rollForward, rollSharedStageForward } from './roll-forward.js';
import { adopt, seal, unrecordedFiles } from './seal.js';
import { Stage } from './stage.js';
import { highestNumber, overtaken, readTip, type Tip } from './tip.js';

export interface CommitOptions extends CallOptions, Pick<ResourceOptions, 'memory'> {
  /**
   * Tells this write from any other: its sources, their versions, and how they are read.
   * With it, running an interrupted write again keeps the finished work.
   */
  readonly identity?: string;
  /** A digest of the options that decide the result. */
  readonly settings?: string;
  /** The write changes an archive that stays: a file that comes out the same is left alone. */
  readonly isUpdate?: boolean;
  readonly keepVersions?: number;
  /** What the log calls the write, with history. Without, a graph has the same bytes whichever call made it. */
  readonly operation?: 'import' | 'transform';
  /** The folder of the graph file that the caller named. Its YAML may change even if the data lies elsewhere. */
  readonly home?: Folder;
  /** Hears the archive's version at the end of the write, whether or not that made a new one. */
  readonly onVersion?: (version: number | undefined) => void;
}

/**
 * Opens the stage. `variant` is whatever else, beside the write's identity and settings, decides the bytes;
 * staged work is resumed only if all three are the same.
 */
export type OpenStage = (variant: string) => Promise<Stage>;

/**
 * Lets `build` stage its changes, and commits them all or none. A write that was committed and then interrupted
 * is finished first; if it had the same identity and settings, that was the work, and its result is given.
 * `batches` are the ids of the batches that have been committed.
 */
export function transact<Result>(
  folder: Folder,
  options: CommitOptions,
  build: (openStage: OpenStage, base: Snapshot, batches: readonly string[]) => Promise<Result>,
): Promise<Result> {
  return Transaction.run(folder, options, async (transaction) => {
    const finished = await transaction.finishEarlierWrite();
    const isRepeat = finished?.identity !== undefined && finished.identity === options.identity;
    if (isRepeat && (finished.settings ?? options.settings) === options.settings) {
      options.onVersion?.(finished.version);
      return finished.result as Result;
    }
    if (finished) warn(options, `${folder.display('')}: ${isRepeat ? OTHER_SETTINGS : FINISHED}`);
    const base = await transaction.openBase();
    if (isRepeat && options.isUpdate) {
      const reason = `${OTHER_SETTINGS}; running it again would add its rows twice`;
      throw new GraphArError('ALREADY_EXISTS', reason, { file: folder.display('') });
    }
    const { tip } = transaction;
    const openStage = (variant: string) => transaction.openStage(base, variant);
    const result = await build(openStage, base, tip.manifest?.batches ?? []);
    await transaction.commit(result);
    options.onVersion?.(transaction.tip === tip ? base.version : transaction.tip.number);
    return result;
  });
}

export const FINISHED =
  'an interrupted write had been committed, and is now finished; do not run that one again';
const OTHER_SETTINGS = 'this write had been committed with other options, and is now finished with those';

/** What is known of the write that the lock's receipt names: this one, or one that was inherited with the lock. */
type Outcome = 'inherited' | 'unknown' | 'committed';

/** One writer's turn at an archive, from taking the lock to releasing it. */
export class Transaction {
  #tip: Tip = { number: 0 };
  #stage?: Stage;
  /** Once this is set, the lock holds a receipt that the next writer needs. */
  #outcome?: Outcome;

  private constructor(
    readonly root: ConfinedFolder,
    private readonly lock: Lock,
    private readonly options: CommitOptions,
  ) {
    if (lock.commit) this.#outcome = 'inherited';
  }

  static async run<Result>(
    folder: Folder,
    options: CommitOptions,
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Result> {
    throwIfAborted(options.signal);
    const root = new ConfinedFolder(folder, options.home);
    const transaction = new Transaction(root, await Lock.acquire(root), options);
    try {
      const result = await work(transaction);
      await transaction.#end();
      return result;
    } catch (error) {
      throw await transaction.#fail(error);
    }
  }

  get tip(): Tip {
    return this.#tip;
  }

  /** Rolls forward whatever is committed. Gives the receipt of an interrupted write that was. */
  async finishEarlierWrite(): Promise<Receipt | undefined> {
    const { root } = this;
    const receipt = this.lock.commit;
    if (receipt && receipt.version === undefined) await rollSharedStageForward(root);
    const tip = await readTip(root);
    const { manifest } = tip;
    if (manifest) await rollForward(root, manifest);
    this.#tip = tip;
    await settleIntents(root);
    if (receipt && (receipt.version === undefined || sameVersion(receipt, manifest))) return receipt;
    return manifest?.stage ? { result: undefined } : undefined;
  }

  async openBase(): Promise<Snapshot> {
    if (this.lock.commit) await this.lock.setCommit(undefined);
    this.#outcome = undefined;
    return Snapshot.open(this.root, { cacheSize: cacheBytesOf({ memory: this.options.memory }) });
  }

  async openStage(base: Snapshot, variant: string): Promise<Stage> {
    const { identity, settings } = this.options;
    const others = await listStages(this.root);
    await this.lock.assertHeld();
    const label = identity && JSON.stringify([identity, settings, variant, base.version]);
    this.#stage = await Stage.open(this.root, base, this.#tip.number + 1, label, others);
    return this.#stage;
  }

  /** Commits the stage, unless it changes nothing. */
  async commit(result: unknown): Promise<void> {
    const { root, options } = this;
    const [stage, keptBefore] = [this.#stage, this.#tip.manifest?.keep ?? 1];
    const keep = options.keepVersions ?? keptBefore;
    if (!stage || (stage.isEmpty && keep === keptBefore)) return;

    if (keep > 1) stage.operation = options.operation ?? stage.operation;
    if (this.#tip.number === 0) await removeOrphans(root);
    this.#warnOfLostHistory(stage.base);
    let previous = stage.base.manifest;
    let unrecorded = unrecordedFiles(stage);
    if (keep > 1 && unrecorded.length > 0) {
      previous = await this.#commitAsFound(stage.base, unrecorded, keep);
      unrecorded = [];
    }
    const staying = unrecorded.filter((path) => !stage.has(path) && !stage.removals.has(path));
    const adopted = await adopt(stage, staying);
    const manifest = await seal(root, stage, { tip: this.#tip, previous, adopted, keep });
    throwIfAborted(options.signal);
    options.onProgress?.({ stage: 'publish', rows: 0 });

    const { version, digest } = manifest;
    await this.lock.setCommit({
      identity: options.identity,
      settings: options.settings,
      result,
      version,
      digest,
    });
    await this.#publish(stage, manifest, (outcome) => {
      this.#outcome = outcome;
    });
  }

  #warnOfLostHistory(base: Snapshot): void {
    const last = this.#tip.manifest;
    if (!last || last.keep === 1 || sameVersion(base.manifest, last)) return;
    const lost = [...last.earlier, last.version].filter((version) => !base.versions.includes(version));
    const cause = `another program changed the archive or its checksums after version ${last.version}`;
    warn(this.options, `${this.root.display('')}: ${cause}, so this write drops versions ${lost.join(', ')}`);
  }

  /** Makes the graph as it was found a version of its own, so that the history can return to it. */
  async #commitAsFound(base: Snapshot, paths: readonly string[], keep: number): Promise<Manifest> {
    const stage = await Stage.open(this.root, base, this.#tip.number + 1, undefined);
    stage.operation = 'adopt';
    const adopted = await adopt(stage, paths);
    const manifest = await seal(this.root, stage, { tip: this.#tip, previous: base.manifest, adopted, keep });
    await this.#publish(stage, manifest, () => {});
    return manifest;
  }

  /** Of all who try to create the manifest with one number, one succeeds. That is the commit. */
  async #publish(stage: Stage, manifest: Manifest, report: (outcome?: Outcome) => void): Promise<void> {
    const { root } = this;
    const { version } = manifest;
    const isWon = await withIntent(root, stage.id, { version }, async () => {
      if (!(await root.stat(stage.folder + STAGE_LABEL)) || (await highestNumber(root)) >= version)
        return false;
      report('unknown');
      const isCreated =
        (await root.create(manifestPath(version), encodeManifest(manifest))) ||
        // A store that repeats a write whose answer was lost runs into its own file.
        (await readManifest(root, version))?.stage === stage.id;
      report(isCreated ? 'committed' : undefined);
      return isCreated;
    });
    if (!isWon) throw overtaken(root);
    await rollForward(root, manifest);
    this.#tip = { number: version, manifest };
  }

  /** Clears away what is no longer needed, and releases the lock. */
  async #end(): Promise<void> {
    const { root, lock } = this;
    const [stages, leftovers] = [await listStages(root), await listLeftovers(root)];
    // Only what was listed while the lock was still held is certain not to be a later writer's.
    const isHeld = await lock.isHeld();
    await clearStages(
      root,
      await revokeStages(
        root,
        stages.filter((id) => isHeld || id === this.#stage?.id),
      ),
    );
    if (isHeld) await root.removeAll(leftovers);
    await settleIntents(root);
    if (this.#tip.manifest) await prune(root, this.#tip.manifest);
    await lock.release();
  }

  /** Gives the error to throw. If tidying up fails too, the next write does it. */
  async #fail(error: unknown): Promise<unknown> {
    const { lock } = this;
    const isAborted = error instanceof GraphArError && error.code === 'ABORTED';
    // Whatever went wrong for a writer that lost its lock, its successor is the likely cause.
    const isOvertaken = !this.#outcome && !isAborted && !(await lock.isHeld().catch(() => true));
    const isResumable = isAborted && this.options.identity !== undefined;
    const abandon = () => lock.abandon().catch(() => {});
    await (this.#outcome || isResumable ? abandon() : this.#end().catch(abandon));
    if (isOvertaken) return overtaken(this.root);
    if (!this.#outcome || !(error instanceof GraphArError)) return error;
    const reason = `${error.reason}; ${ADVICE[this.#outcome]}`;
    return new GraphArError(error.code, reason, { file: error.file, cause: error });
  }
}

const ADVICE = {
  inherited: 'an earlier write is unfinished: mend this, then run `graphar recover`',
  unknown: 'the write may have been committed: mend this, then run `graphar recover`, which tells',
  committed: 'the write was committed, but is unfinished: mend this, then run `graphar recover`',
};

/** The shared stage of earlier releases, and the temporary files of writers that were killed. */
async function listLeftovers(root: ConfinedFolder): Promise<string[]> {
  const paths = await root.pathsIn(SHARED_STAGE);
  for (const folder of ['', VERSIONS_FOLDER, INTENTS_FOLDER])
    for (const name of await root.list(folder)) if (isTemporary(name)) paths.push(folder + name);
  return paths;
}

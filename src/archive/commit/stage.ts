import { mapAll, platform } from '../../runtime/index.js';
import { isTemporary } from '../../store/index.js';
import { blockCrcs, encodeBlockChecksums, isReadInParts } from '../block-checksums.js';
import { type Checksum, checksumOf, type FileRecord, sameChecksum } from '../checksums.js';
import {
  encodeJson,
  readJson,
  readText,
  STAGED_FILES,
  stagedPath,
  stageFolder,
  unescapePath,
} from '../own-files.js';
import type { Snapshot } from '../snapshot.js';
import type { ConfinedFolder } from './confined-folder.js';
import { clearStages, revokeStages, STAGE_LABEL } from './discard.js';
import { randomToken } from './holder.js';
import { STAGED } from './roll-forward.js';

const NOTES = 'notes/';

/** A file's record before its version has a number. */
export type StagedRecord = Omit<FileRecord, 'since'>;

type FileKind = Pick<FileRecord, 'isDefinition' | 'isForeign'>;

/** The changes that one write will make to an archive, gathered in a folder of its own. */
export class Stage {
  readonly id = randomToken();
  readonly folder = stageFolder(this.id);
  /** What the log will call the write. */
  operation = 'write';
  /** The ids of the batches that the new version holds, unless they are those of the one before. */
  batches?: readonly string[];
  /** Ids that were read before this write may name other vertices after it. */
  renumbers = false;
  /** The archive's files that are to go, unless staged ones replace them. */
  readonly removals = new Set<string>();
  /** Files that belong to the graph as it is, whether or not a manifest has recorded them. */
  readonly included = new Set<string>();
  /** A file that an interrupted write staged has no record until it has been read. */
  readonly #staged = new Map<string, StagedRecord | undefined>();

  private constructor(
    private readonly root: ConfinedFolder,
    /** The archive as it is before this write. */
    readonly base: Snapshot,
    /** The number that it will be committed as, unless unrecorded files need a version before it. */
    readonly version: number,
  ) {}

  /** Takes over what one of the `others` staged under the same label, and discards the rest. */
  static async open(
    root: ConfinedFolder,
    base: Snapshot,
    version: number,
    label: string | undefined,
    others: readonly string[] = [],
  ): Promise<Stage> {
    const stage = new Stage(root, base, version);
    const resumable = label === undefined ? undefined : await findResumable(root, others, label);
    const revoked = await revokeStages(root, others);
    await root.write(stage.folder + STAGE_LABEL, new TextEncoder().encode(label));
    if (resumable && revoked.includes(resumable.id)) await stage.#resume(resumable);
    await clearStages(root, revoked);
    return stage;
  }

  /** A folder for files that are not part of the result. It goes when the write ends. */
  get scratch(): string {
    return `${this.folder}scratch/`;
  }

  get isEmpty(): boolean {
    return this.#staged.size === 0 && this.removals.size === 0 && !this.batches;
  }

  has(path: string): boolean {
    return this.#staged.has(path);
  }

  /** With `unlessSame`, a file whose recorded checksum these bytes have is left as it is. */
  async put(
    path: string,
    bytes: Uint8Array,
    { unlessSame = false, ...kind }: FileKind & { unlessSame?: boolean } = {},
  ): Promise<void> {
    const checksum = checksumOf(bytes);
    if (unlessSame && sameChecksum(checksum, this.base.checksum(path))) return;
    this.root.assertInside(path);
    await this.root.write(stagedPath(this.folder, path), bytes);
    const record = await this.measure(path, bytes, checksum);
    this.#staged.set(path, { ...record, ...kind });
  }

  /** Stages a file that is never in memory as a whole. It gets no block checksums. */
  async putStream(path: string, blocks: AsyncIterable<Uint8Array>): Promise<void> {
    this.root.assertInside(path);
    let [size, crc] = [0, 0];
    let failure: unknown;
    async function* measured() {
      try {
        for await (const block of blocks) {
          if (block.length === 0) continue;
          [size, crc] = [size + block.length, platform.crc32(block, crc)];
          yield block;
        }
      } catch (error) {
        failure = error;
        throw error;
      }
    }
    // The store would report a fault of the blocks as a failure to write the staged file.
    await this.root.writeStream(stagedPath(this.folder, path), measured()).catch((error) => {
      throw failure ?? error;
    });
    this.#staged.set(path, await this.#record(path, [size, crc], undefined));
  }

  putDefinition(path: string, text: string): Promise<void> {
    return this.put(path, new TextEncoder().encode(text), { isDefinition: true });
  }

  /** Takes a file that something else wrote in the scratch folder, with its blocks' CRCs if it is read in parts. */
  async take(from: string, path: string, checksum: Checksum, crcs?: Uint32Array): Promise<void> {
    await this.root.move(from, stagedPath(this.folder, path));
    this.#staged.set(path, await this.#record(path, checksum, crcs));
  }

  remove(paths: Iterable<string>): void {
    for (const path of paths) this.removals.add(path);
  }

  include(paths: Iterable<string>): void {
    for (const path of paths) this.included.add(path);
  }

  /** Runs a step unless an interrupted write of the same identity finished it; gives its result, as JSON keeps it. */
  async once<Result>(name: string, step: () => Promise<Result>): Promise<Result> {
    const path = this.folder + NOTES + name;
    const earlier = await readJson<{ result: Result }>(this.root, path, () => true, 'write again');
    if (earlier) return earlier.result;
    const result = await step();
    await this.root.write(path, encodeJson({ result }));
    return result;
  }

  /** Makes a file's record, and stages its block checksums if it needs any. */
  measure(path: string, bytes: Uint8Array, checksum = checksumOf(bytes)): Promise<StagedRecord> {
    return this.#record(path, checksum, isReadInParts(path, bytes) ? blockCrcs(bytes) : undefined);
  }

  /** The record of every staged file. */
  async records(): Promise<Map<string, StagedRecord>> {
    const complete = async ([path, record]: [string, StagedRecord | undefined]) =>
      [
        path,
        record ?? (await this.measure(path, await this.root.require(stagedPath(this.folder, path)))),
      ] as const;
    return new Map(await mapAll(this.#staged, complete, { count: 2 }));
  }

  async #record(path: string, checksum: Checksum, crcs: Uint32Array | undefined): Promise<StagedRecord> {
    if (crcs) await this.root.write(this.folder + STAGED.blocks + path, encodeBlockChecksums(crcs, checksum));
    return { checksum, hasBlocks: crcs !== undefined };
  }

  async #resume({ id, files, notes }: Resumable): Promise<void> {
    const take = (name: string) => this.root.moveIfPresent(stageFolder(id) + name, this.folder + name);
    const taken = await mapAll(files, (name) => take(STAGED_FILES + name));
    for (const [at, name] of files.entries()) if (taken[at]) this.#staged.set(unescapePath(name), undefined);
    // A note says that a step's files are all there.
    if (!taken.includes(false)) await mapAll(notes, (name) => take(NOTES + name));
  }
}

interface Resumable {
  readonly id: string;
  readonly files: readonly string[];
  readonly notes: readonly string[];
}

async function findResumable(
  root: ConfinedFolder,
  ids: readonly string[],
  label: string,
): Promise<Resumable | undefined> {
  for (const id of ids) {
    const list = async (folder: string) =>
      (await root.list(stageFolder(id) + folder, { recursive: true })).filter((name) => !isTemporary(name));
    // In this order: a note is written after its files, and a label is removed before them.
    const [notes, files] = [await list(NOTES), await list(STAGED_FILES)];
    if ((await readText(root, stageFolder(id) + STAGE_LABEL)) === label) return { id, files, notes };
  }
  return undefined;
}

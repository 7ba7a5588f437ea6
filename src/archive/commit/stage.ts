import { joinBytes, mapAll, totalLength } from '../../runtime/index.js';
import { isTemporary } from '../../store/index.js';
import {
  blockCrcs,
  encodeBlockChecksums,
  isReadInParts,
  RunningChecksums,
  STREAMED_FILE_BYTES,
} from '../block-checksums.js';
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

  /** Does what `put` does, without holding a large file in memory. A block must not change once it is given. */
  async putStream(
    path: string,
    blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
    { unlessSame = false, ...kind }: FileKind & { unlessSame?: boolean } = {},
  ): Promise<void> {
    const stream = new BlockStream(blocks);
    try {
      const first = await stream.peek(STREAMED_FILE_BYTES + 1);
      if (stream.hasEnded)
        return await this.put(path, first.length === 1 ? first[0] : joinBytes(first), {
          unlessSame,
          ...kind,
        });
      this.root.assertInside(path);
      const sums = new RunningChecksums(isReadInParts(path, first[0], totalLength(first)));
      const staged = stagedPath(this.folder, path);
      await this.root.writeStream(
        staged,
        stream.read((block) => sums.add(block)),
      );
      if (unlessSame && sameChecksum(sums.checksum, this.base.checksum(path))) await this.root.remove(staged);
      else this.#staged.set(path, { ...(await this.#record(path, sums.checksum, sums.blockCrcs)), ...kind });
    } catch (error) {
      // The store would report a fault of the blocks as a failure to write the staged file.
      throw stream.failure ?? error;
    } finally {
      stream.close();
    }
  }

  putDefinition(path: string, text: string): Promise<void> {
    return this.put(path, new TextEncoder().encode(text), { isDefinition: true });
  }

  /** Takes a file that something else wrote in the scratch folder, with its blocks' CRCs if it is read in parts. */
  async take(from: string, path: string, checksum: Checksum, crcs?: Uint32Array): Promise<void> {
    await this.root.move(from, stagedPath(this.folder, path));
    this.#staged.set(path, await this.#record(path, checksum, crcs));
  }

  /** Gives a staged file without block checksums another path. */
  async rename(from: string, path: string): Promise<void> {
    this.root.assertInside(path);
    await this.root.move(stagedPath(this.folder, from), stagedPath(this.folder, path));
    this.#staged.set(path, this.#staged.get(from));
    this.#staged.delete(from);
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
      [path, record ?? (await this.#measureStaged(path))] as const;
    return new Map(await mapAll(this.#staged, complete, { count: 2 }));
  }

  async #measureStaged(path: string): Promise<StagedRecord> {
    let sums: RunningChecksums | undefined;
    for (let start = 0, step = STREAMED_FILE_BYTES + 1; ; start += step) {
      const range = { start, end: start + step };
      const bytes = await this.root.require(stagedPath(this.folder, path), { range });
      sums ??= new RunningChecksums(isReadInParts(path, bytes));
      sums.add(bytes);
      if (bytes.length < step) return this.#record(path, sums.checksum, sums.blockCrcs);
    }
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

/** Blocks of which the first can be looked at before all are read. Empty ones are left out. */
class BlockStream {
  hasEnded = false;
  failure: unknown;
  readonly #ahead: Uint8Array[] = [];
  readonly #rest: AsyncGenerator<Uint8Array>;

  constructor(blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>) {
    this.#rest = this.#watch(blocks);
  }

  /** The first blocks, up to the one that reaches this size. `read` empties the array. */
  async peek(bytes: number): Promise<Uint8Array[]> {
    for (let size = 0; size < bytes; ) {
      const { done, value } = await this.#rest.next();
      if (done) break;
      this.#ahead.push(value);
      size += value.length;
    }
    return this.#ahead;
  }

  async *read(onBlock: (block: Uint8Array) => void): AsyncGenerator<Uint8Array> {
    for (;;) {
      const block = this.#ahead.shift() ?? (await this.#rest.next()).value;
      if (!block) return;
      onBlock(block);
      yield block;
    }
  }

  /** It does not wait, since the source may be waiting for a block that will never come. */
  close(): void {
    this.#rest.return(undefined).catch(() => {});
  }

  async *#watch(blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      for await (const block of blocks) if (block.length > 0) yield block;
      this.hasEnded = true;
    } catch (error) {
      this.failure = error;
      throw error;
    }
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

import { isGraphFileName } from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import type { Folder } from '../../store/index.js';
import { isTemporary } from '../../store/index.js';
import { CHECKSUMS_FILE, type Checksum, checksumOf, encodeChecksums, sameChecksum } from '../checksums.js';
import { encodeJson, readJson } from '../json-file.js';
import { STAGE_FOLDER } from '../marker.js';
import type { Snapshot } from '../snapshot.js';

const FILES = `${STAGE_FOLDER}files/`;
const NOTES = `${STAGE_FOLDER}notes/`;
const IDENTITY = `${STAGE_FOLDER}identity`;
const REMOVALS = `${STAGE_FOLDER}removals`;
/** Stands for `..` in a staged path: a graph file may lie outside the folder of its data. */
const PARENT = '%2E%2E';

/** The changes that a write will make to an archive, gathered beside it, where no reader looks. */
export class Stage {
  readonly #staged = new Set<string>();
  readonly #checksums = new Map<string, Checksum>();
  readonly #removals = new Set<string>();
  readonly #definitions = new Set<string>();

  private constructor(
    private readonly root: Folder,
    /** The archive as it is before this write. */
    readonly base: Snapshot,
  ) {}

  /** Keeps what an interrupted write of the same identity staged, and clears away anything else. */
  static async open(root: Folder, base: Snapshot, identity: string | undefined): Promise<Stage> {
    const stage = new Stage(root, base);
    if (identity !== undefined && identity === (await readNote(root, IDENTITY))) {
      // Sealing is done anew.
      await root.remove(FILES + CHECKSUMS_FILE);
      for (const path of await listStaged(root)) stage.#staged.add(path);
      return stage;
    }
    await clearStage(root);
    if (identity !== undefined) await root.write(IDENTITY, encodeJson(identity));
    return stage;
  }

  /** A folder for files that are not part of the result. It goes when the write ends. */
  get scratch(): string {
    return `${STAGE_FOLDER}scratch/`;
  }

  has(path: string): boolean {
    return this.#staged.has(path);
  }

  /** With `unlessSame`, a file whose recorded checksum these bytes have is left as it is. */
  async put(path: string, bytes: Uint8Array, { unlessSame = false } = {}): Promise<void> {
    const checksum = checksumOf(bytes);
    if (unlessSame && sameChecksum(checksum, this.base.checksum(path))) return;
    await this.root.write(stagedPath(path), bytes);
    this.#add(path, checksum);
  }

  /** A YAML file gets no checksum, since people edit it. */
  async putDefinition(path: string, text: string): Promise<void> {
    await this.root.write(stagedPath(path), new TextEncoder().encode(text));
    this.#staged.add(path);
    this.#definitions.add(path);
  }

  /** Takes a file that something else wrote in the scratch folder. */
  async adopt(from: string, path: string, checksum: Checksum): Promise<void> {
    await this.root.move(from, stagedPath(path));
    this.#add(path, checksum);
  }

  /** The archive's files that are to go, unless staged ones replace them. */
  remove(paths: Iterable<string>): void {
    for (const path of paths) this.#removals.add(path);
  }

  /** Runs a step unless an interrupted write of the same identity finished it; gives its result, as JSON keeps it. */
  async once<Result>(name: string, step: () => Promise<Result>): Promise<Result> {
    const earlier = await readNote<{ result: Result }>(this.root, NOTES + name);
    if (earlier) return earlier.result;
    const result = await step();
    await this.root.write(NOTES + name, encodeJson({ result }));
    return result;
  }

  /** Stages the new checksums and the list of removals; after this, `publishStage` needs nothing in memory. */
  async seal(): Promise<void> {
    const kept = this.base.recordedPaths().filter((path) => !this.#removals.has(path));
    const checksums = new Map(kept.map((path) => [path, this.base.checksum(path) as Checksum]));
    const data = [...this.#staged].filter((path) => !this.#definitions.has(path));
    const measure = async (path: string) => {
      checksums.set(path, this.#checksums.get(path) ?? checksumOf(await this.root.require(stagedPath(path))));
    };
    await mapAll(data, measure, { count: 2 });
    await this.root.write(FILES + CHECKSUMS_FILE, encodeChecksums(checksums));
    await this.root.write(
      REMOVALS,
      encodeJson([...this.#removals].filter((path) => !this.#staged.has(path))),
    );
  }

  #add(path: string, checksum: Checksum): void {
    this.#staged.add(path);
    this.#checksums.set(path, checksum);
  }
}

/** Makes a sealed stage the archive. It can be cut short at any point and run again. */
export async function publishStage(root: Folder): Promise<void> {
  const removals = (await readNote<string[]>(root, REMOVALS)) ?? [];
  await mapAll(removals.filter(isInside), (path) => root.remove(path));
  // Were this to run again after the moves, a file system that ignores case could lose a new file.
  await root.remove(REMOVALS);

  // Data, then the files that describe it, then the graph file, then the checksums: whoever finds
  // one of these finds all that it names.
  const rank = (path: string) =>
    path === CHECKSUMS_FILE ? 3 : isGraphFileName(path) ? 2 : /\.(ya?ml|args)$/.test(path) ? 1 : 0;
  const staged = await listStaged(root);
  for (const turn of [0, 1, 2, 3]) {
    const paths = staged.filter((path) => rank(path) === turn);
    await mapAll(paths, (path) => root.move(stagedPath(path), path));
  }
}

export async function clearStage(root: Folder): Promise<void> {
  // First, so that a half-cleared stage is never resumed.
  await root.remove(IDENTITY);
  await mapAll(await root.list(STAGE_FOLDER, { recursive: true }), (path) =>
    root.remove(STAGE_FOLDER + path),
  );
}

async function listStaged(root: Folder): Promise<string[]> {
  const paths = await root.list(FILES, { recursive: true });
  return paths.filter((path) => !isTemporary(path)).map((path) => replaceParts(path, PARENT, '..'));
}

function stagedPath(path: string): string {
  return FILES + replaceParts(path, '..', PARENT);
}

function replaceParts(path: string, part: string, replacement: string): string {
  return path
    .split('/')
    .map((one) => (one === part ? replacement : one))
    .join('/');
}

function isInside(path: string): boolean {
  return !path.split(/[/\\]/).includes('..');
}

function readNote<Value>(root: Folder, path: string): Promise<Value | undefined> {
  return readJson<Value>(root, path, () => true, `delete ${STAGE_FOLDER} and write again`);
}

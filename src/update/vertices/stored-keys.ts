import { decodeKeyFile, findHashes, keyFilePath, type OpenFile, unlessLost } from '../../archive/index.js';
import { type Column, concatInt32s, getColumn } from '../../column/index.js';
import type { KeyQuestion, OnKeyFault } from '../../index/index.js';
import {
  addVertexKeys,
  bucketKeysAs,
  hashKeys,
  KeyIndex,
  lookupKeys,
  SpilledKeys,
} from '../../index/index.js';
import { takeVertices } from '../../reader/query/index.js';
import type { StoredVertices } from '../../reader/table/index.js';
import { type Context, collect, mapAll, once } from '../../runtime/index.js';
import { FaultLog, RowChecker } from '../../writer/index.js';

/** Once more than this share of the keys has been asked for, it is quicker to read them all. */
const LOOKUP_SHARE = 1 / 32;

/** Finds stored vertices by one property: a few through the key file, and many through an index of all the keys. */
export class StoredKeys {
  #index = once(() => this.#loadIndex());
  readonly #file = once(() => this.#openKeyFile());
  #asked = 0;

  constructor(
    private readonly context: Context,
    private readonly stored: StoredVertices,
    private readonly name: string,
  ) {}

  /** The id of the vertex that has each key, or -1. The keys must be of the property's type. */
  async find(keys: Column): Promise<Int32Array> {
    this.#asked += keys.length;
    const areFew = this.#asked <= LOOKUP_SHARE * (await this.stored.count());
    const found = areFew ? await this.#searchKeyFile(keys) : undefined;
    return found ?? lookupKeys((await this.#index()).table, keys);
  }

  /** Whether finding a batch of this many keys, which may take a few look-ups each, could take an index of all. */
  async needsIndex(keys: number): Promise<boolean> {
    return this.#asked + 4 * keys > LOOKUP_SHARE * (await this.stored.count()) || !(await this.#file());
  }

  /** All the keys, for a caller who will not use `find` again. */
  async spill(): Promise<SpilledKeys> {
    const { context, stored, name } = this;
    this.#index = once(() => this.#loadIndex());
    const keys = new SpilledKeys(context, stored.field(name).type);
    const questions: KeyQuestion[] = [];
    for await (const batch of stored.scan([name], { signal: context.signal }))
      questions.push(await keys.ask(bucketKeysAs(keys.type, getColumn(batch, name))));
    await keys.search(questions, { adds: true });
    await this.#addAll((column, onFault) => keys.add(questions.shift() as KeyQuestion, column, onFault));
    return keys;
  }

  /** The hash of every key, by id. */
  async hashes(): Promise<Int32Array> {
    const { stored, name } = this;
    const blocks = (await this.#file()) && stored.files.readBlocks(keyFilePath(stored.info));
    const decoded = blocks && (await decodeKeyFile(blocks).catch(unlessLost));
    if (decoded) return decoded;
    const hashes: Int32Array[] = [];
    for await (const batch of stored.scan([name])) hashes.push(hashKeys(getColumn(batch, name)));
    return concatInt32s(hashes);
  }

  async #searchKeyFile(keys: Column): Promise<Int32Array | undefined> {
    const file = await this.#file();
    const candidates = file && (await this.#candidates(file, keys));
    if (!candidates) return undefined;
    // Two keys may share a hash, so the stored keys decide.
    const index = new KeyIndex(this.stored.field(this.name).type);
    const numbers = index.add(await this.#keysOf(candidates));
    const ids = new Map(Array.from(numbers, (number, at) => [number, candidates[at]]));
    return lookupKeys(index.table, keys).map((number) => (number < 0 ? -1 : (ids.get(number) as number)));
  }

  /** Gives the key file only if it describes this property as it is stored now. */
  async #openKeyFile(): Promise<OpenFile | undefined> {
    const { stored, name } = this;
    const { files, info } = stored;
    if (name !== info.getPrimaryKey() || !files.isRecorded(keyFilePath(info))) return undefined;
    const paths = (await collect(stored.chunks())).map(({ chunk }) => stored.chunkSetOf(name).path(chunk));
    if ((await mapAll(paths, (path) => files.isAsRecorded(path))).includes(false)) return undefined;
    const file = await files.open(keyFilePath(info)).catch(unlessLost);
    // The YAML may have been edited to make another property the key. The last vertex shows that.
    const last = Int32Array.of((await stored.count()) - 1);
    const found = file && last[0] >= 0 ? await this.#candidates(file, await this.#keysOf(last)) : undefined;
    return found?.includes(last[0]) ? file : undefined;
  }

  async #candidates(file: OpenFile, keys: Column): Promise<Int32Array | undefined> {
    return findHashes(file, await this.stored.count(), hashKeys(keys)).catch(unlessLost);
  }

  async #keysOf(ids: Int32Array): Promise<Column> {
    return getColumn(await takeVertices(this.stored, ids, [this.name], this.context.signal), this.name);
  }

  async #loadIndex(): Promise<KeyIndex> {
    const { context, stored, name } = this;
    const place = { file: stored.info.title, column: name };
    const index = new KeyIndex(stored.field(name).type, { maxBytes: context.residentLimit, place });
    index.reserve(await stored.count());
    await this.#addAll((keys, onFault) => addVertexKeys(index, keys, onFault));
    return index;
  }

  /** A null or repeated key in the archive always fails the update. */
  async #addAll(add: (keys: Column, onFault: OnKeyFault) => unknown): Promise<void> {
    const { context, stored, name } = this;
    const log = new FaultLog(`the archive's ${stored.info.title}`);
    let rows = 0;
    for await (const batch of stored.scan([name], { signal: context.signal })) {
      const checker = new RowChecker({ ...batch, rows });
      await add(getColumn(batch, name), checker.rejectIn(name));
      await log.add(checker.faults(false));
      rows += batch.length;
    }
    log.keys.throwIfAny();
  }
}

import { KeyFileBuilder, keyFilePath, RunningChecksums, sameChecksum } from '../archive/index.js';
import { type Batch, type Column, getColumn } from '../column/index.js';
import { textColumn } from '../convert/index.js';
import type { OnKeyFault } from '../index/index.js';
import {
  addVertexKeys,
  bucketKeysAs,
  canHold,
  hashKeys,
  isKeyType,
  KeyIndex,
  type KeyQuestion,
  type KeyType,
  SpilledKeys,
} from '../index/index.js';
import type { VertexInfo } from '../info/index.js';
import type { Spilled } from '../runtime/index.js';
import { isDenied } from '../store/index.js';
import { textAt } from '../text/index.js';
import { FaultyRows } from './findings.js';
import type { Inspection } from './inspection.js';

/** Where some keys lie: their chunk, and the row in it of the first. */
interface KeyPlace {
  readonly chunk: number;
  readonly start: number;
}

/** Checks that a vertex type's primary key is unique, and that the key file indexes it. */
export class KeyCheck {
  /** Several primary properties are one key together. */
  readonly #names: readonly string[];
  readonly #keyFile: KeyFileBuilder;
  readonly #repeats = new Map<number, FaultyRows>();
  readonly #waiting: (KeyPlace & { load: Spilled<Column>; question: KeyQuestion })[] = [];
  #index?: KeyIndex | SpilledKeys;

  constructor(
    private readonly inspection: Inspection,
    private readonly info: VertexInfo,
    private readonly count: number,
  ) {
    this.#names = info.properties.filter(({ isPrimary }) => isPrimary).map(({ name }) => name);
    this.#keyFile = new KeyFileBuilder(inspection.context);
  }

  /** `batch` has the columns of each chunk set that could be read. */
  async add(place: KeyPlace, batch: Batch): Promise<void> {
    const [names, { context }] = [this.#names, this.inspection];
    if (names.length === 0 || !names.every((name) => batch.columns.has(name))) return;
    const keys = asOneKey(names.map((name) => getColumn(batch, name)));
    await this.#keyFile.add(hashKeys(getColumn(batch, names[0])));
    let index = this.#index ?? new KeyIndex(keys.kind as KeyType);
    if (index instanceof KeyIndex && !canHold(index, this.count, keys, context.keyLimit))
      index = await SpilledKeys.of(context, index);
    this.#index = index;
    if (index instanceof KeyIndex) return addVertexKeys(index, keys, this.#onRepeat(place, keys));
    const question = await index.ask(bucketKeysAs(index.type, keys));
    this.#waiting.push({ ...place, question, load: await context.spill.put(keys) });
  }

  /** Reports the repeated keys that have been found. Spilled ones are found only by `finish`. */
  report(): void {
    const { info, inspection } = this;
    for (const [chunk, repeats] of this.#repeats) {
      const path = info.getFilePath(info.getPropertyGroup(this.#names[0]), chunk);
      const place = { file: inspection.display(path), column: this.#names.join(', ') };
      repeats.report(inspection.findings, 'DUPLICATE_KEY', 'an earlier vertex has this primary key', place);
    }
    this.#repeats.clear();
  }

  async finish(): Promise<void> {
    const index = this.#index;
    if (index instanceof SpilledKeys) {
      await index.search(
        this.#waiting.map(({ question }) => question),
        { adds: true },
      );
      for (const { load, question, ...place } of this.#waiting) {
        const keys = await load();
        await index.add(question, keys, this.#onRepeat(place, keys));
      }
    }
    this.report();
    await this.#checkKeyFile();
  }

  #onRepeat({ chunk, start }: KeyPlace, keys: Column): OnKeyFault {
    return (row, code) => {
      if (code !== 'DUPLICATE_KEY') return;
      const repeats = this.#repeats.get(chunk) ?? new FaultyRows();
      this.#repeats.set(chunk, repeats);
      repeats.add(start + row, () => textAt(keys, row) ?? '');
    };
  }

  /** The key file is optional, but a wrong one would hide vertices from look-ups. */
  async #checkKeyFile(): Promise<void> {
    const { graph, findings, context } = this.inspection;
    const path = keyFilePath(this.info);
    const read = async () =>
      graph.files.checksum(path) || (await graph.files.stat(path))
        ? checksumOfBlocks(graph.files.readBlocks(path, context.signal))
        : undefined;
    const stored = await findings.attempt(() =>
      read().catch((error) => {
        // A bucket that may not be listed denies a missing file.
        if (!isDenied(error)) throw error;
      }),
    );
    if (!stored) return;
    this.inspection.expected.add(path);
    if (this.#keyFile.count < this.count) return;
    if (sameChecksum(stored, await checksumOfBlocks(this.#keyFile.blocks()))) return;
    const reason = "the key index does not match the vertices' keys; write the type again";
    findings.fault('CORRUPT', reason, { file: this.inspection.display(path) });
  }
}

async function checksumOfBlocks(blocks: AsyncIterable<Uint8Array>) {
  const sums = new RunningChecksums(false);
  for await (const block of blocks) sums.add(block);
  return sums.checksum;
}

/** A key of several columns, or of a type that an index cannot hold, is indexed as text. */
function asOneKey(columns: readonly Column[]): Column {
  if (columns.length === 1 && isKeyType(columns[0].kind)) return columns[0];
  const texts = (row: number) => columns.map((column) => textAt(column, row));
  return textColumn(columns[0], (row) =>
    columns.length > 1 ? JSON.stringify(texts(row)) : texts(row).join(),
  );
}

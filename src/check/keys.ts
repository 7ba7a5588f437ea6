import { encodeKeyFile, hashKeys, keyFilePath } from '../archive/index.js';
import { type Batch, type Column, concatInt32s, getColumn, zipAligned } from '../column/index.js';
import { textColumn } from '../convert/index.js';
import { addVertexKeys, isKeyType, KeyIndex, type KeyType } from '../index/index.js';
import type { ChunkSet, VertexInfo } from '../info/index.js';
import { isDenied } from '../store/index.js';
import { textAt } from '../text/index.js';
import { FaultyRows } from './findings.js';
import type { Inspection } from './inspection.js';

/** Checks that a vertex type's primary key is unique, and that the key file indexes it. */
export class KeyCheck {
  /** Several primary properties are one key together. */
  readonly #names: readonly string[];
  readonly #hashes: Int32Array[] = [];
  #index?: KeyIndex;

  constructor(
    private readonly inspection: Inspection,
    private readonly info: VertexInfo,
  ) {
    this.#names = info.properties.filter(({ isPrimary }) => isPrimary).map(({ name }) => name);
  }

  needs({ fields }: ChunkSet): boolean {
    return fields.some(({ name }) => this.#names.includes(name));
  }

  /** `groups` has the batches of each needed chunk set whose chunk could be read. */
  add(chunk: number, groups: readonly Batch[][]): void {
    const names = this.#names;
    const batches = groups.length > 0 ? zipAligned(groups) : [];
    if (batches.length === 0 || !names.every((name) => batches[0].columns.has(name))) return;
    const repeats = new FaultyRows();
    let start = 0;
    for (const batch of batches) {
      const keys = asOneKey(names.map((name) => getColumn(batch, name)));
      this.#hashes.push(hashKeys(getColumn(batch, names[0])));
      this.#index ??= new KeyIndex(keys.kind as KeyType, { maxBytes: this.inspection.context.budget });
      addVertexKeys(this.#index, keys, (row, code) => {
        if (code === 'DUPLICATE_KEY') repeats.add(start + row, () => textAt(keys, row) ?? '');
      });
      start += batch.length;
    }
    const path = this.info.getFilePath(this.info.getPropertyGroup(names[0]), chunk);
    const place = { file: this.inspection.display(path), column: names.join(', ') };
    const reason = 'an earlier vertex has this primary key';
    repeats.report(this.inspection.findings, 'DUPLICATE_KEY', reason, place);
  }

  /** The key file is optional, but a wrong one would hide vertices from look-ups. */
  async checkKeyFile(count: number): Promise<void> {
    const { graph, findings, context } = this.inspection;
    const path = keyFilePath(this.info);
    const stored = await findings.attempt(() =>
      graph.files.readIfPresent(path, context.signal).catch((error) => {
        // A bucket that may not be listed denies a missing file.
        if (!isDenied(error)) throw error;
      }),
    );
    if (!stored) return;
    this.inspection.expected.add(path);
    const hashes = concatInt32s(this.#hashes);
    if (hashes.length < count) return;
    const right = encodeKeyFile(hashes);
    if (stored.length === right.length && stored.every((byte, at) => byte === right[at])) return;
    const reason = "the key index does not match the vertices' keys; write the type again";
    findings.fault('CORRUPT', reason, { file: this.inspection.display(path) });
  }
}

/** A key of several columns, or of a type that an index cannot hold, is indexed as text. */
function asOneKey(columns: readonly Column[]): Column {
  if (columns.length === 1 && isKeyType(columns[0].kind)) return columns[0];
  const texts = (row: number) => columns.map((column) => textAt(column, row));
  return textColumn(columns[0], (row) =>
    columns.length > 1 ? JSON.stringify(texts(row)) : texts(row).join(),
  );
}

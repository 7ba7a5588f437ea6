import { type BytesColumn, commonType, type Guess, type SourceBatch } from '../../../column/index.js';
import type { Spilled } from '../../../runtime/index.js';
import { ByteSink, checkColumnCount } from '../../../text/index.js';
import type { BatchKeeper } from '../batch-keeper.js';

/** Columns for what is no attribute. No name in XML can hold their first character. */
export const [OWN_ID, SOURCE, TARGET] = ['\0id', '\0source', '\0target'];

/** Rows whose cells are all text. A batch lacks the columns in which it has no value. */
export interface TextRows {
  /** Each column that has a value, with the narrowest type that the file gives to all of them. */
  readonly types: Map<string, Guess>;
  readonly batches: Spilled<SourceBatch>[];
}

/** Gathers rows whose columns are not known beforehand. */
export class TextRowsBuilder implements TextRows {
  readonly types = new Map<string, Guess>();
  readonly batches: Spilled<SourceBatch>[] = [];
  #columns = new Map<string, TextCells>();
  #lines: number[] = [];

  set(name: string, text: string, type: Guess): void {
    let cells = this.#columns.get(name);
    if (!cells) {
      cells = new TextCells();
      checkColumnCount(this.#columns.set(name, cells).size);
    }
    cells.set(this.#lines.length, text, type);
  }

  endRow(line: number): void {
    this.#lines.push(line);
  }

  /** Makes a batch of the rows since the last call. */
  async flush(keeper: BatchKeeper): Promise<void> {
    const { length } = this.#lines;
    if (length === 0) return;
    const columns = new Map<string, BytesColumn>();
    for (const [name, cells] of this.#columns) {
      columns.set(name, cells.finish(length));
      checkColumnCount(this.types.set(name, commonType(this.types.get(name) ?? 'null', cells.type)).size);
    }
    this.batches.push(await keeper.keep({ length, columns, lines: Float64Array.from(this.#lines) }));
    this.#columns = new Map();
    this.#lines = [];
  }
}

class TextCells {
  type: Guess = 'null';
  readonly #sink = new ByteSink();
  readonly #rows: number[] = [];
  readonly #ends: number[] = [];

  set(row: number, text: string, type: Guess): void {
    if (type !== this.type) this.type = commonType(this.type, type);
    this.#sink.text(text);
    this.#rows.push(row);
    this.#ends.push(this.#sink.length);
  }

  finish(length: number): BytesColumn {
    const [offsets, valid] = [new Int32Array(length + 1), new Uint8Array(length)];
    for (let row = 0, cell = 0; row < length; row++) {
      valid[row] = Number(this.#rows[cell] === row);
      offsets[row + 1] = valid[row] ? this.#ends[cell++] : offsets[row];
    }
    const bytes = this.#sink.finish();
    return { kind: 'string', length, valid: valid.includes(0) ? valid : undefined, offsets, bytes };
  }
}

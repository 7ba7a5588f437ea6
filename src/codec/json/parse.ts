import type { SourceBatch } from '../../column/index.js';
import { locate } from '../../errors.js';
import {
  type CellSpelling,
  checkFieldLength,
  decodeText,
  type ParseOptions,
  RowCollector,
  type TextColumn,
} from '../../text/index.js';
import { MemberNames } from './keys.js';
import { type JsonBlock, JsonRecords } from './records.js';

export const UNKNOWN_KEY = 'there is no column for this key';

export interface JsonParseOptions extends ParseOptions {
  readonly notation?: Omit<CellSpelling, 'strictness'>;
  /** When given, a key that is neither a column nor listed here makes a bad row, and is not passed over. */
  readonly skippedKeys?: readonly string[];
}

/**
 * Parses a block of objects; an absent key is null. A record that is no object, or has a bad value, goes to
 * `badRows`. Its cells are the columns' values, or its whole text when it cannot be taken apart.
 */
export function parseJson(
  block: JsonBlock,
  columns: readonly TextColumn[],
  options: JsonParseOptions = {},
): SourceBatch {
  const records = new JsonRecords(block);
  try {
    return new JsonBlockParser(block, records, columns, options).parse();
  } catch (error) {
    throw locate(error, { file: options.file, line: records.line });
  }
}

class JsonBlockParser {
  readonly #bytes: Uint8Array;
  readonly #records: JsonRecords;
  readonly #rows: RowCollector;
  readonly #keys: MemberNames;
  /** Keys numbered from here on were not expected. */
  readonly #knownKeys: number;
  /** For each column, the start of the last record that set it. */
  readonly #setIn: Float64Array;
  #fault: { key: number; reason: string } | undefined;

  constructor(
    block: JsonBlock,
    records: JsonRecords,
    columns: readonly TextColumn[],
    options: JsonParseOptions,
  ) {
    this.#bytes = block.bytes;
    this.#records = records;
    this.#rows = new RowCollector(block, columns, options.notation ?? {}, options);
    this.#keys = new MemberNames([
      ...new Set([...columns.map(({ name }) => name), ...(options.skippedKeys ?? [])]),
    ]);
    this.#knownKeys = options.skippedKeys ? this.#keys.names.length : Infinity;
    this.#setIn = new Float64Array(columns.length).fill(-1);
  }

  parse(): SourceBatch {
    while (this.#records.next() && this.#readRecord());
    return this.#rows.finish();
  }

  /** False when that was the last bad row allowed. */
  #readRecord(): boolean {
    const { line, start, end } = this.#records;
    const rows = this.#rows;
    const malformed = this.#records.members(this.#readMember);
    const fault = this.#fault;
    this.#fault = undefined;
    if (malformed)
      return rows.refuse({ line, reason: malformed, cells: [decodeText(this.#bytes, start, end)] });
    if (fault) return this.#refuse(fault.key, fault.reason);
    for (let key = 0; key < this.#setIn.length; key++) {
      if (this.#setIn[key] !== start) rows.builders[key]?.setNull(rows.row);
    }
    rows.accept(line);
    return true;
  }

  readonly #readMember = (): void => {
    const { cursor, start } = this.#records;
    const key = this.#keys.find(cursor);
    const builder = key < this.#setIn.length ? this.#rows.builders[key] : undefined;
    let reason: string | undefined;
    if (builder && this.#setIn[key] !== start) {
      this.#setIn[key] = start;
      reason = builder.setJson(this.#rows.row, cursor);
      checkFieldLength(cursor.end - cursor.start);
    } else {
      cursor.value();
      if (builder) reason = 'the key appears twice in one object';
      else if (key >= this.#knownKeys) reason = UNKNOWN_KEY;
    }
    if (reason) this.#fault ??= { key, reason };
  };

  /** Reads a bad record again, as text. */
  #refuse(badKey: number, reason: string): boolean {
    const { cursor, line } = this.#records;
    const texts = new Map<number, string | null>();
    this.#records.rewind();
    this.#records.members(() => {
      const key = this.#keys.find(cursor);
      texts.set(key, cursor.value() === 'null' ? null : decodeText(cursor.text, cursor.start, cursor.end));
    });
    const cells = Array.from(this.#setIn, (_, key) => texts.get(key) ?? null);
    const place = { line, column: this.#keys.names[badKey], value: texts.get(badKey) ?? undefined };
    return this.#rows.refuse({ ...place, reason, cells });
  }
}

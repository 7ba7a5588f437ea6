import { type Batch, type Field, getColumn, sliceBatch, type TableSource } from '../column/index.js';
import { type OpenedInput, type Origin, openInput, type TableInput } from '../convert/index.js';
import { LABEL, RESERVED_COLUMNS } from '../info/index.js';
import type { NamedTable } from './graph-tables.js';
import { distinctLabels } from './rows/labels.js';

/** What the two key columns of an edge table are called when they share a name. */
const RENAMED_ENDS = ['(source)', '(destination)'];

/** A caller's table, opened far enough to know its columns. */
export class UserTable implements NamedTable {
  private constructor(
    private readonly input: OpenedInput,
    private readonly rows: number | undefined,
  ) {}

  /** `subject` names the table in errors. `fields` states the types of plain objects' values. */
  static async open(
    data: TableInput,
    subject: string,
    signal?: AbortSignal,
    fields?: readonly Field[],
    refusesGaps = false,
  ): Promise<UserTable> {
    const { schema, numRows } = (data ?? {}) as { schema?: { fields: { name: string }[] }; numRows?: number };
    const [first, second] = schema?.fields ?? [];
    const renameFirst = first && first.name === second?.name ? RENAMED_ENDS : undefined;
    return new UserTable(
      await openInput(data, { file: subject, fields, refusesGaps, renameFirst, signal }),
      numRows,
    );
  }

  get fields(): Field[] {
    return this.input.fields.filter(({ name, absent }) => !absent && !RESERVED_COLUMNS.includes(name));
  }

  get origins(): ReadonlyMap<string, Origin> {
    return this.input.origins;
  }

  get isStream(): boolean {
    return this.input.isStream;
  }

  /** The rows that can be seen before the write: all of a table in memory, and the first of a stream. */
  preview(names: readonly string[]): AsyncIterable<Batch> | Iterable<Batch> {
    return this.isStream ? this.input.firstRows(names) : this.input.pieces(names);
  }

  /** At most `rows` of the first rows, or nothing if there are none. */
  async sample(names: readonly string[], rows: number): Promise<Batch | undefined> {
    for await (const batch of this.preview([...new Set(names)]))
      return sliceBatch(batch, 0, Math.min(rows, batch.length));
  }

  has(name: string): boolean {
    return this.input.fields.some((field) => field.name === name);
  }

  source(names: readonly string[]): TableSource {
    const all = [...new Set(this.has(LABEL) ? [...names, LABEL] : names)];
    return { pieces: () => this.input.pieces(all), rows: this.rows };
  }

  async findLabels(): Promise<string[]> {
    const labels = new Set<string>();
    for await (const piece of this.has(LABEL) ? this.input.pieces([LABEL]) : []) {
      for (const label of distinctLabels(getColumn(piece, LABEL))) labels.add(label);
    }
    return [...labels];
  }

  async countRows(): Promise<number> {
    let rows = 0;
    for await (const { length } of this.input.pieces([])) rows += length;
    return rows;
  }

  close(): Promise<void> {
    return this.input.close();
  }
}

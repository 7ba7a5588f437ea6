import {
  type Batch,
  type Field,
  getColumn,
  type SourceBatch,
  sliceBatch,
  type TableSource,
} from '../column/index.js';
import type { RowSchema, TableInputOptions } from '../convert/index.js';
import {
  type OpenedInput,
  type Origin,
  openInput,
  type TableInput,
  withJoinedKeys,
} from '../convert/index.js';
import { LABEL, RESERVED_COLUMNS } from '../info/index.js';
import type { NamedTable } from './graph-tables.js';
import { distinctLabels } from './rows/labels.js';

/** What the two key columns of an edge table are called when they share a name. */
const RENAMED_ENDS = ['(source)', '(destination)'];

/** A caller's table, opened far enough to know its columns. */
export class UserTable implements NamedTable {
  readonly #joins = new Map<string, readonly Field[]>();
  readonly #hidden = new Set<string>();

  private constructor(
    private readonly input: OpenedInput,
    private readonly rows: number | undefined,
  ) {}

  /** `subject` names the table in errors. */
  static async open(
    data: TableInput,
    subject: string,
    options: Omit<TableInputOptions, 'file' | 'renameFirst'>,
  ): Promise<UserTable> {
    const { schema, numRows } = (data ?? {}) as { schema?: { fields: { name: string }[] }; numRows?: number };
    const [first, second] = schema?.fields ?? [];
    const renameFirst = first && first.name === second?.name ? RENAMED_ENDS : undefined;
    return new UserTable(await openInput(data, { ...options, file: subject, renameFirst }), numRows);
  }

  get fields(): Field[] {
    const own = this.input.fields.filter(
      ({ name, absent }) =>
        !absent && !RESERVED_COLUMNS.includes(name) && !this.#hidden.has(name) && !this.#joins.has(name),
    );
    return [...Array.from(this.#joins.keys(), (name) => ({ name, type: 'string' as const })), ...own];
  }

  get schema(): RowSchema | undefined {
    return this.input.schema;
  }

  /** Adds the column `name`, which holds the key that `parts` make when they are cast to their types. */
  join(name: string, parts: readonly Field[]): void {
    this.#joins.set(name, parts);
  }

  /** Leaves these columns out of `fields`, so that they become no properties. */
  hide(names: readonly string[]): void {
    for (const name of names) this.#hidden.add(name);
  }

  get origins(): ReadonlyMap<string, Origin> {
    return this.input.origins;
  }

  get isStream(): boolean {
    return this.input.isStream;
  }

  /** The rows that can be seen before the write: all of a table in memory, and the first of a stream. */
  preview(names: readonly string[]): AsyncIterable<Batch> {
    return this.#read(names, this.isStream ? this.input.firstRows : this.input.pieces);
  }

  /** At most `rows` of the first rows, or nothing if there are none. */
  async sample(names: readonly string[], rows: number): Promise<Batch | undefined> {
    for await (const batch of this.preview([...new Set(names)]))
      return sliceBatch(batch, 0, Math.min(rows, batch.length));
  }

  has(name: string): boolean {
    return this.#joins.has(name) || this.#hasOwn(name);
  }

  source(names: readonly string[]): TableSource {
    const all = [...new Set(this.has(LABEL) ? [...names, LABEL] : names)];
    return { pieces: () => this.#read(all, this.input.pieces), rows: this.rows };
  }

  async findLabels(): Promise<string[]> {
    const labels = new Set(this.schema?.labels);
    const mustSearch = this.has(LABEL) && !(this.isStream && this.schema?.labels);
    for await (const piece of mustSearch ? this.input.pieces([LABEL]) : []) {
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

  #hasOwn(name: string): boolean {
    return this.input.fields.some((field) => field.name === name);
  }

  async *#read(
    names: readonly string[],
    read: (names: readonly string[]) => AsyncIterable<SourceBatch> | Iterable<SourceBatch>,
  ): AsyncGenerator<SourceBatch> {
    const joins = [...this.#joins].filter(([name]) => names.includes(name));
    if (joins.length === 0) return yield* read(names);
    const own = names.filter((name) => !this.#joins.has(name) || this.#hasOwn(name));
    const parts = joins.flatMap(([, fields]) => fields.map(({ name }) => name));
    for await (const batch of read([...new Set([...own, ...parts])]))
      yield withJoinedKeys(batch, joins, names);
  }
}
